import warnings

import numpy as np
import pytest
import segyio

from support import data_file
from tsingy import TsingyError
from tsingy.borga import _ground_roll_kernels as kernels
from tsingy.borga import separate
from tsingy.borga._paths import Paths, joined, lowest_slices
from tsingy.borga._spread import receiver_lines
from tsingy.lateral._slices import Slicing
from tsingy.synthetic import _shots as shots
from tsingy.synthetic._shots import decibels
from tsingy.synthetic._traces import ricker

pytestmark = pytest.mark.filterwarnings("error")
DT, END_ON, SPLIT = 0.004, 40 + 20.0 * np.arange(48), 20.0 * np.arange(-30, 31) + 5
IRREGULAR = END_ON + np.random.default_rng(0).uniform(-8, 8, 48)


def shot(offsets, dt=DT, seed=0, **options):
    """Reflections, alone and 15 dB under dispersive ground roll and its scattered coda."""
    rng, samples = np.random.default_rng(seed), round(2.4 / dt)
    clean = shots.land_reflections(rng, offsets, samples, dt, **options)
    waves = shots.ground_roll(clean, offsets, dt, level=15)
    coda = shots.band_noise(rng, clean, dt, np.arange(len(offsets)), [12] * len(offsets), level=2)
    behind = np.clip(5 * (dt * np.arange(samples) - np.abs(offsets)[:, None] / 500), 0, 1)
    return clean, clean + waves + coda * behind


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize(
    ("offsets", "dt", "options"),
    [
        (END_ON / 2, DT, {}),
        (END_ON[::-1] * 2, DT, {}),
        (END_ON[:24], 0.0005, {}),
        (SPLIT, 0.002, {"dip": 5e-5}),
        (IRREGULAR, DT, {}),
    ],
    ids=["fine", "aliased", "short", "dipping", "irregular"],
)
def test_it_beats_the_tuned_fan_and_leaves_a_clean_shot(offsets, dt, options, known):
    clean, noisy = shot(offsets, dt, **options)
    given = {"dt": dt, "offsets": offsets if known else None}
    signal, noise = separate(noisy, **given)
    np.testing.assert_allclose(signal + noise, noisy, atol=1e-12)
    assert decibels(signal, clean) > decibels(shots.best_fan(noisy, clean, dt), clean) + 4
    with pytest.warns(UserWarning, match="found no ground roll in the gather"):
        np.testing.assert_array_equal(separate(clean, **given)[0], clean)


def test_first_breaks_and_all_before_the_cone_stay():
    clean, noisy = shot(END_ON)
    delays = DT * np.arange(600) - 0.04 - END_ON[:, None] / 2000
    noise = separate(noisy + 4 * ricker(delays, 22), dt=DT)[1]
    assert not noise[12:][delays[12:] < 0.04].any()
    assert decibels(noise, noisy - clean) > 20


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("along", [END_ON, SPLIT], ids=["end-on", "split"])
def test_several_receiver_lines_in_one_record(along, known):
    lines = [np.hypot(along, across) for across in (150, 30, 300)]
    clean, noisy = np.concatenate([shot(offsets) for offsets in lines], axis=1)
    breaks = ricker(DT * np.arange(600) - 0.04 - np.concatenate(lines)[:, None] / 2000, 22)
    clean, noisy = clean + 4 * breaks, noisy + 4 * breaks
    offsets = np.concatenate(lines) if known else None
    found = [len(line.rows) for line in receiver_lines(noisy, offsets)]
    np.testing.assert_allclose(found, [len(along)] * 3, atol=0 if known else 3)
    signal = separate(noisy, dt=DT, offsets=offsets)[0]
    assert decibels(signal, clean) > decibels(shots.best_fan(noisy, clean, DT), clean) + 4


def test_a_thousand_close_traces_do_as_well_as_a_few():
    clean, noisy = shot(20 + 1.5 * np.arange(1000), events=12)
    assert decibels(separate(noisy, dt=DT)[0], clean) > 15


def test_dead_noisy_and_muted_traces():
    clean, noisy = shot(END_ON)
    clean[[3, 4, 30]], noisy[[3, 4, 30]], clean[:, :20], noisy[:, :20] = 0, 0, 0, 0
    noisy[[9, 40]] += 20 * clean.std() * np.random.default_rng(1).standard_normal((2, 600))
    signal, good = separate(noisy, dt=DT)[0], np.setdiff1d(np.arange(48), [9, 40])
    assert not signal[noisy == 0].any()
    assert decibels(signal[good], clean[good]) > 10


def test_units_order_and_time_zero_do_not_matter():
    clean, noisy = shot(SPLIT)
    signal = separate(noisy, dt=DT, offsets=SPLIT)[0]
    scaled = separate(noisy * 1e-20, dt=DT / 8, offsets=SPLIT / 1000)[0]
    assert decibels(scaled * 1e20, signal) > 50
    early = separate(np.pad(noisy, [(0, 0), (100, 0)]), dt=DT, t0=-0.4, offsets=SPLIT)[0]
    assert decibels(early[:, 100:], signal) > 50
    late = separate(noisy[:, 100:], dt=DT, t0=0.4, offsets=SPLIT)[0]
    assert decibels(late, clean[:, 100:]) > decibels(signal, clean) - 3
    order = np.random.default_rng(0).permutation(len(SPLIT))
    assert decibels(separate(noisy[order], dt=DT, offsets=SPLIT[order])[0], signal[order]) > 50


def test_a_known_band_and_velocity_bound_what_goes():
    clean, noisy = shot(END_ON)
    signal, noise = separate(noisy, dt=DT, offsets=END_ON, vmax=1200)
    assert not noise[DT * np.arange(600) < END_ON[:, None] / 1200].any()
    assert decibels(signal, clean) > 8
    hertz, sizes = shots.spectrum(separate(noisy, dt=DT, flo=9, fhi=14)[1], DT)
    assert sizes[(hertz < 5) | (hertz > 20)].max() < 0.02 * sizes.max()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [(np.random.default_rng(0).permutation(48), "ground roll in the gather"), (range(6), "8 live")],
)
def test_what_cannot_be_separated_is_left_with_one_line(rows, cause):
    noisy = shot(2 * END_ON)[1][rows]
    with pytest.warns(UserWarning, match=cause) as lines:
        assert not separate(noisy, dt=DT)[1].any()
    assert len(lines) == 1


@pytest.mark.parametrize("seed", range(30))
def test_any_small_gather_gives_finite_parts_that_add_up(seed):
    rng = np.random.default_rng(seed)
    noisy = shot(END_ON)[1][: rng.integers(5, 49), : rng.choice([1, 9, 60, 150, 600])]
    noisy = noisy[:, :: rng.choice([1, 3])] * (rng.random((len(noisy), 1)) > 0.2)
    offsets = [None, rng.integers(-3, 4, len(noisy)) + np.arange(len(noisy)) // 4][seed % 2]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        options = {"fwidth": rng.choice([None, 2, 30]), "fhi": rng.choice([None, 3, 500])}
        signal, noise = separate(noisy, dt=DT, offsets=offsets, **options)
    np.testing.assert_allclose(signal + noise, noisy, atol=1e-9, equal_nan=False)


@pytest.mark.parametrize("power", [0, 2])
def test_marine_shots_are_left_alone(power):
    with segyio.open(data_file("field/viking_small.segy"), ignore_geometry=True) as file:
        gathers = file.trace.raw[:].reshape(4, 120, 600) * np.arange(600) ** power
    with pytest.warns(UserWarning, match="no ground roll in 4 of 4 gathers"):
        assert not separate(gathers, dt=DT)[1].any()


def test_a_marine_gather_after_nmo_is_left_alone():
    with segyio.su.open(data_file("field/gom_cdp_nmo.su"), ignore_geometry=True) as file:
        gather = file.trace.raw[:]
    with pytest.warns(UserWarning, match="no ground roll"):
        assert not separate(gather, dt=DT)[1].any()


@pytest.mark.parametrize("seed", range(8))
def test_steep_dips_on_a_long_spread_are_no_ground_roll(seed):
    offsets, times = 50.0 * np.arange(2, 98), DT * np.arange(700)
    clean = shots.land_reflections(np.random.default_rng(seed), offsets, 700, DT, dip=2e-4)
    clean = clean / (times + 0.2) ** 1.5 + 9 * ricker(times - offsets[:, None] / 1800, 22)
    with pytest.warns(UserWarning, match="ground roll in the gather"):
        assert not separate(clean, dt=DT)[1].any()


@pytest.mark.parametrize(
    ("rows", "dip", "least"),
    [(np.s_[140:200], 0, 13), (np.s_[140:220:2], 0, 13), (np.s_[92:188], 1.5e-4, 8)],
    ids=["fine", "aliased", "split and dipping"],
)
def test_reflections_come_back_from_under_recorded_ground_roll(rows, dip, least):
    with segyio.su.open(data_file("field/barna_shot.su"), ignore_geometry=True) as file:
        record = file.trace.raw[:][rows, :750] * np.arange(12, 762)
        offsets = file.attributes(segyio.su.offset)[:][rows] / 1.7
    clean = shots.land_reflections(np.random.default_rng(0), offsets, 750, DT, dip=dip)
    noisy = shots.under_cone(clean, record, 0.08 + np.abs(offsets) / 900, DT)
    found = decibels(separate(noisy, dt=DT)[0], clean)
    assert found > max(least, decibels(shots.best_fan(noisy, clean, DT), clean) + 4)


def test_the_loudest_ground_roll_leaves_no_hole():
    with segyio.su.open(data_file("field/barna_shot.su"), ignore_geometry=True) as file:
        gather = file.trace.raw[:][:, :800]
    levels = separate(gather, dt=DT)[0][:, 400:700].std(axis=1)
    assert 0.4 < np.median(levels[130:150]) / np.median(levels[np.r_[:80, 200:280]]) < 1.5


@pytest.mark.parametrize(("samples", "placed"), [(1250, False), (2000, False), (2500, True)])
def test_the_cone_does_not_hang_on_the_length_of_the_record(samples, placed):
    with segyio.su.open(data_file("field/barna_shot.su"), ignore_geometry=True) as file:
        gather, offsets = file.trace.raw[:][:, :samples], file.attributes(segyio.su.offset)[:]
    signal = separate(gather, dt=DT, offsets=offsets if placed else None)[0]
    flank = np.s_[80:110, 175:275]  # the cone's fastest train
    assert signal[flank].std() < 0.6 * gather[flank].std()


def test_the_stratton_cone_goes_and_its_reflections_stay():
    gather = np.load(data_file("field/cub4_sample.npy")).T
    noise = separate(gather, dt=0.003)[1]
    (hertz, removed), (_, total) = (shots.spectrum(x[5:42, 400:], 0.003) for x in (noise, gather))
    roll, reflections = (hertz > 6) & (hertz < 10), (hertz > 20) & (hertz < 45)
    assert np.sum(removed[roll] ** 2) > 0.7 * np.sum(total[roll] ** 2)
    assert np.sum(removed[reflections] ** 2) < 0.003 * np.sum(total[reflections] ** 2)
    assert not noise[:, :180].any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vmax": 900}, "needs the traces' offsets"),
        ({"vmax": -1}, "vmax"),
        ({"flo": 20, "fhi": 10}, "below 10 Hz"),
        ({"fhi": 20, "threshold": 2}, "belong to method=slopes"),
        ({"t0": np.nan}, "t0=nan"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(TsingyError, match=cause):
        separate(np.ones((10, 100)), dt=DT, **options)


@pytest.mark.parametrize("option", [{"threshold": 2.5}, {"perc": 40}])
def test_amplitude_options_select_the_envelope_method(option):
    noisy = shot(END_ON)[1]
    expected = separate(noisy, dt=DT, method="envelope", **option)
    np.testing.assert_array_equal(separate(noisy, dt=DT, **option), expected)


def test_frames_along_paths_add_up_to_the_traces():
    traces = np.random.default_rng(0).standard_normal((9, 200), "f4")
    times = np.arange(-48, 250, 8) * np.linspace(1, 0.9, 9)[:, None] + 2.3 * np.arange(9)[:, None]
    paths = Paths(times, 24, 200, 13)
    np.testing.assert_allclose(paths.join(paths.split(traces)), traces, atol=1e-4)


@pytest.mark.parametrize("length", [10, 36])
def test_level_frames_equal_their_fft_twin(length):
    traces, slicing = np.random.default_rng(0).standard_normal((3, 90), "f4"), Slicing(90, length)
    slices = slicing.split(traces)
    np.testing.assert_allclose(lowest_slices(traces, slicing, 4), slices[:, :4], atol=1e-5)
    np.testing.assert_allclose(joined(slices, slicing), traces, atol=1e-5)


def test_a_path_between_samples_turns_the_phase():
    traces, times = np.random.default_rng(0).standard_normal((2, 90), "f4"), np.full((2, 3), 40.0)
    whole, late = (Paths(times + shift, 24, 90, 7) for shift in (0, 0.3))
    expected = whole.split(traces) * np.exp(0.3j * whole.omega[:, None])
    np.testing.assert_allclose(late.split(traces), expected, atol=1e-5)


def test_the_rounds_equal_their_numpy_twins():
    rng, omega = np.random.default_rng(0), np.float32([0, 0.4, 0.8])
    slices, mean = rng.standard_normal((2, 5, 3, 14), "f4").view("c8")
    allowed, variance, left, kept = rng.random((4, 5, 3, 7), "f4")
    sums, turns = np.zeros((2, 4, 7), "f4"), np.empty_like(slices)
    kernels.add_phase_steps(slices, allowed, omega, sums)
    pairs = slices[1:] * slices[:-1].conj() / allowed[1:]
    np.testing.assert_allclose(sums, [-omega @ pairs.imag, omega**2 @ np.abs(pairs)], atol=1e-3)
    kernels.fill_coherence(sums[0], omega, 0.9, turns[:4])
    expected = 0.9 / (1 + (sums[0, :, None] * omega[:, None]) ** 2)
    np.testing.assert_allclose(turns[:4], expected, rtol=1e-5)
    share = allowed / (allowed + variance)
    residual, doubt = (slices - mean) * share, variance * share
    flat = [part.reshape(-1) for part in (slices, allowed, mean, variance, left, kept)]
    kernels.weigh(*flat[:4], 0.3, *flat[4:])
    expected = (
        slices - residual,
        doubt,
        abs(residual) ** 2,
        abs(slices - residual) ** 2 + 0.3 * doubt,
    )
    np.testing.assert_allclose([mean, variance, left, kept], expected, atol=1e-4)


def test_the_scan_equals_its_numpy_twin():
    rng = np.random.default_rng(0)
    fine, squares = rng.standard_normal((7, 120), "f4"), rng.random(7, "f4")
    moveouts, energies = np.float32([0, 3.3, 41]), np.zeros((3, 30), "f4")
    kernels.stack_energies(fine, squares, moveouts, 3, np.zeros(30, "f4"), energies)
    times, far = 4.0 * np.arange(30), moveouts[:, None, None]
    arrivals = np.sqrt(times**2 + squares[:, None] * ((times + far) ** 2 - times**2))
    read = fine[np.arange(7)[:, None], np.minimum(np.round(arrivals), 119).astype(int)]
    expected = np.sum(np.add.reduceat(read, [0, 3, 6], axis=1) ** 2, axis=1)
    np.testing.assert_allclose(energies, expected - np.sum(read**2, axis=1), atol=1e-4)
