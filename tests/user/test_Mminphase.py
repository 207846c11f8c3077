import numpy as np

import tsingy
from support import fails, madagascar, succeeds


def test_wavelets_and_their_phase_spectra():
    wavelets = np.pad([[[1, 2, 0]], [[2, 5, 2]]], [(0, 0), (0, 0), (0, 5)])
    tsingy.write(
        "in.rsf", wavelets, [tsingy.Axis(2), tsingy.Axis(1), tsingy.Axis(8, -4, 4, "T", "ms")]
    )
    assert not succeeds("sfminphase < in.rsf phase=phase.rsf > out.rsf")
    (found, axes), (phases, spectral) = tsingy.read("out.rsf"), tsingy.read("phase.rsf")
    np.testing.assert_allclose(found[:, 0, :3], [[2, 1, 0], [4, 4, 1]], atol=1e-5)
    np.testing.assert_allclose(phases, np.angle(np.fft.rfft(found)), atol=1e-3)
    assert (axes[-1].o, axes[-1].d, spectral[-1].d) == (0, 4, 31.25)


def test_it_recognises_madagascars_spectrum():
    madagascar("sfspectra")
    succeeds("sfspike n1=64 d1=0.004 nsp=2 k1=1,2 mag=1,2 | sfspectra | sfminphase > out.rsf")
    found, (time,) = tsingy.read("out.rsf")
    np.testing.assert_allclose(found[:3] / found[1], [2, 1, 0], atol=1e-4)
    np.testing.assert_allclose([time.n, time.d], [64, 0.004], rtol=1e-5)


def test_a_wavelet_is_refused_as_an_autocorrelation():
    tsingy.write("in.rsf", [1, 5, 3])
    assert "no autocorrelation" in fails("sfminphase kind=autocorr < in.rsf > out.rsf")


def test_the_published_method():
    tsingy.write("in.rsf", [1, 2, 1])
    succeeds("sfminphase method=paper white=0.01 < in.rsf > out.rsf")
    expected = tsingy.phase.minimum_phase(np.float32([1, 2, 1]), method="paper", white=0.01)
    np.testing.assert_array_equal(tsingy.read("out.rsf")[0], expected)
