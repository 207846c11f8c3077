import numpy as np
import pytest
from PIL import Image

from support import data_file
from surveys import SAMPLING, TIME, TRAINING, UNSEEN, accuracy, model, trained
from tsingy import TsingyError, picking


def times(sections, **options):
    return picking.pick(sections, model(), **SAMPLING, **options).times


def test_unseen_sections_are_picked_across_their_faults():
    assert accuracy(model()) > 0.95
    assert accuracy(model(), path="trace") > 0.9


@pytest.mark.parametrize(
    "options",
    [
        {"features": "amplitude", "context": False, "time": False},
        {"features": "spectrogram", "window": 16},
        {"template": 8, "scales": 2, "directions": 3},
        {"lda": True, "dims": 30},
    ],
)
def test_other_features_work_and_travel_with_the_model(options):
    assert accuracy(picking.Model.from_bytes(trained(**options).to_bytes())) > 0.85


def test_sparse_picks_on_sections_of_different_widths_are_enough():
    sections, picks = TRAINING[0], np.full_like(TRAINING[1], np.nan)
    for horizon in range(3):  # never two on one trace
        picks[:, horizon, horizon::10] = TRAINING[1][:, horizon, horizon::10]
    shares = []
    found = trained(
        [sections[0, :50], *sections[1:]], [picks[0, :, :50], *picks[1:]], progress=shares.append
    )
    assert accuracy(found) > 0.9
    assert sum(shares) == pytest.approx(1)


def test_a_large_survey_is_learnt_from_a_stretch_of_each_section():
    sections = np.concatenate([TRAINING[0], TRAINING[0][:, ::-1]], axis=1)
    picks = np.concatenate([TRAINING[1], TRAINING[1][..., ::-1]], axis=2)
    assert accuracy(trained([sections] * 11, [picks] * 11)) > 0.9


def test_the_seed_decides_the_model():
    assert trained().to_bytes() == model().to_bytes() != trained(seed=1).to_bytes()


@pytest.mark.parametrize("unit", [1e-25, 3e20])
def test_picks_ignore_the_amplitude_unit(unit):
    np.testing.assert_array_equal(times(UNSEEN[0] * np.float32(unit)), times(UNSEEN[0]))


def test_dead_traces_give_nan_and_spoil_no_others():
    sections = np.concatenate([UNSEEN[0], np.zeros((1, 80, 160))])
    sections[0, :6], sections[0, 40:43], sections[1, -1], sections[1, 9, 50] = 0, 0, np.nan, np.inf
    with pytest.warns(UserWarning, match="bridged 1 missing"):
        found = picking.pick(sections, model(), **SAMPLING)
    dead = np.broadcast_to(~np.nan_to_num(sections).any(axis=-1)[:, None], found.times.shape)
    np.testing.assert_array_equal(np.isnan(found.times), dead)
    np.testing.assert_array_equal(np.isnan(found.confidence), dead)
    assert picking.score(found.times[:2], UNSEEN[1], dt=TIME.d).accuracy[-1, 2] > 0.93
    assert np.isfinite(times(UNSEEN[0][0, :1])).all()


def test_noise_gets_ordered_picks_of_low_confidence():
    noise = np.random.default_rng(0).standard_normal((3, 80, 160))
    lost = picking.pick(noise, model(), **SAMPLING, subsample=True, fill=True)
    found = picking.pick(UNSEEN[0], model(), **SAMPLING)
    assert np.all(np.diff(lost.times, axis=1) >= 0)
    assert np.isnan(times(noise)).all()
    assert 0 <= np.median(lost.confidence) < 0.6 < np.median(found.confidence) <= 1


def test_subsample_picks_are_closer():
    coarse, fine = (
        np.median(abs(times(UNSEEN[0], subsample=s) - UNSEEN[1])) for s in (False, True)
    )
    assert fine < 0.9 * coarse


def test_horizons_may_come_in_any_order_and_one_may_be_a_datum():
    picks = np.concatenate([TRAINING[1][:, ::-1], np.full((5, 1, 80), 0.86)], axis=1)
    found = picking.pick(UNSEEN[0], trained(picks=picks), **SAMPLING).times
    np.testing.assert_allclose(found[:, 3], 0.86)
    assert np.mean(np.abs(found[:, 2::-1] - UNSEEN[1]) < 0.01) > 0.93


def test_a_flat_reflector_is_no_datum():
    sections = np.repeat(TRAINING[0][:1, :1], 40, axis=1)
    picks = np.repeat(TRAINING[1][:1, :, :1], 40, axis=2)
    found = picking.pick(np.roll(sections, 5, axis=-1), trained(sections, picks), **SAMPLING)
    np.testing.assert_allclose(found.times, picks + 5 * TIME.d, atol=1.5 * TIME.d)


def test_the_projection_sets_the_horizons_apart():
    values = picking.project(UNSEEN[0], model(), **SAMPLING)
    places = np.rint((UNSEEN[1] - TIME.o) / TIME.d).astype(int).transpose(0, 2, 1)
    on = np.take_along_axis(values, places[:, :, None], axis=-1)
    assert values.shape == (2, 80, 3, 160)
    assert (
        np.linalg.norm(on.mean(axis=(0, 1)) - values.mean(axis=(0, 1, 3))[:, None], axis=0).min()
        > 2
    )


def test_doubtful_training_picks_draw_warnings():
    sections, picks = TRAINING[0].copy(), TRAINING[1].copy()
    sections[0, :2], picks[1, 0, :4] = 0, picks[1, 1, :4] + 0.02
    with pytest.warns(UserWarning, match="picks") as caught:
        trained(sections, picks, examples=500)
    assert "6 picks on dead traces" in str(caught[0].message)
    assert "1 and 2 cross at 4" in str(caught[1].message)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"picks": TRAINING[1] + 1}, "outside the time range of 0.6 to 1.236"),
        ({"picks": TRAINING[1][:2]}, "5 sections but picks for 2"),
        ({"picks": TRAINING[1][..., :9]}, "section 0 has shape"),
        ({"picks": TRAINING[1] * [[1], [np.nan], [1]]}, "horizon 2 has no picks"),
        ({"sections": 0 * TRAINING[0]}, "dead traces only"),
        ({"classifier": "knn"}, "choose one of"),
        ({"names": ["a", "a", "b"]}, "3 that differ"),
        ({"dt": 0}, "positive"),
    ],
)
def test_bad_training_input_is_named(options, cause):
    with pytest.raises(TsingyError, match=cause):
        trained(**options)


@pytest.mark.parametrize(
    ("samples", "t0", "dt"), [(159, 0.6, 0.004), (160, 0, 0.004), (160, 0.6, 0.002)]
)
def test_other_sampling_is_refused(samples, t0, dt):
    with pytest.raises(TsingyError, match=r"but the model with n1=160 o1=0\.6 d1=0\.004"):
        picking.pick(UNSEEN[0][..., :samples], model(), dt=dt, t0=t0)


def test_an_unseen_line_of_f3_is_picked():
    sections, picks = [], []
    crosslines = [f"crossline_{n}" for n in (380, 327, 652, 889)]
    for name in [*crosslines, "inline_130", "inline_241", "inline_608"]:
        sections.append(np.array(Image.open(data_file(f"f3/sections/{name}.tiff"))).T)
        intervals = np.array(Image.open(data_file(f"f3/masks/{name}_mask.png"))).T
        inside = intervals == np.arange(3, 10)[:, None, None]
        known = inside.any(axis=-1) & sections[-1].any(axis=-1)
        picks.append(np.where(known, inside.argmax(axis=-1), np.nan))
    found = picking.pick(
        sections[0], picking.train(sections[1:], picks[1:], dt=1, examples=40_000), dt=1
    )
    result = picking.score(found.times, picks[0], dt=1)
    assert np.sum(np.abs(found.times - picks[0]) < 2.5) >= 0.89 * np.isfinite(picks[0]).sum()
    assert result.rmse[-1] <= 3


def test_threads_and_streaming_change_nothing():
    assert trained(iter(TRAINING[0]), nthreads=3).to_bytes() == model().to_bytes()
    np.testing.assert_array_equal(times(UNSEEN[0], nthreads=2), times(UNSEEN[0]))
    with pytest.raises(TsingyError, match="4 sections but picks for 5"):
        trained(iter(TRAINING[0][:4]))


def test_a_mask_is_nan_by_another_name():
    mask = np.ones(UNSEEN[0].shape)
    mask[0, 5], mask[1, 9, 50:53] = 0, 0
    with pytest.warns(UserWarning, match="bridged 3 missing") as caught:
        found = times(UNSEEN[0], mask=mask), times(np.where(mask, UNSEEN[0], np.nan))
    assert len(caught) == 2
    np.testing.assert_array_equal(*found)
    assert np.isnan(found[0][0, :, 5]).all()


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_results_have_the_precision_of_the_data(kind):
    section = UNSEEN[0][0].astype(kind)
    assert picking.project(section, model(), **SAMPLING).dtype == kind
    assert picking.pick(section, model(), **SAMPLING).confidence.dtype == kind


def test_training_takes_a_mask():
    mask = np.ones(TRAINING[0].shape[:2])
    mask[:, :3] = 0
    with pytest.warns(UserWarning, match="ignored 45 picks on dead traces"):
        masked, dead = trained(mask=mask), trained(TRAINING[0] * mask[..., None].astype("f4"))
    assert masked.to_bytes() == dead.to_bytes()
    with pytest.raises(TsingyError, match="one array"):
        trained(list(TRAINING[0]), mask=mask)
