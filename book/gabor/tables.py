"""The paper's tables, beside what the trials measure."""

import numpy as np
from trials import load

CLASSIFIERS = {"svm": "SVM", "rf": "RF", "xgboost": "XGBoost", "drsn": "DRSN", "mlp": "MLP"}
FEATURES = {"amplitude": "Amplitude", "spectrogram": "+ spectrogram", "gabor": "+ Gabor"}
STAGES = FEATURES | {"lda": "+ Gabor, LDA"}
# The paper's figures, for SVM, RF, XGBoost and DRSN.
TABLE_1 = {
    "template 8": ("8 x 8", [0.277, 0.307, 0.251, 0.213], [5.78, 6.98, 6.04, 7.68]),
    "gabor": ("16 x 16", [0.156, 0.165, 0.152, 0.148], [7.06, 8.75, 7.84, 8.94]),
    "template 32": ("32 x 32", [0.120, 0.139, 0.115, 0.123], [9.43, 10.04, 9.13, 10.05]),
}
TABLE_2 = {
    "gabor": ("no LDA", TABLE_1["gabor"][1], [89.21, 86.03, 85.91, 90.21], TABLE_1["gabor"][2]),
    "lda": (
        "LDA",
        [0.126, 0.129, 0.125, 0.117],
        [92.93, 90.02, 90.68, 90.33],
        [5.35, 5.91, 5.82, 6.05],
    ),
}
TABLE_3 = {  # RMSE, then the accuracy at thresholds 1 to 5
    "amplitude": [
        (0.257, 50.21, 66.84, 68.41, 72.52, 81.46),
        (0.264, 48.81, 62.54, 78.06, 80.32, 82.89),
        (0.260, 49.54, 65.79, 76.52, 78.90, 80.11),
        (0.215, 50.14, 67.24, 79.15, 84.15, 87.43),
    ],
    "spectrogram": [
        (0.216, 54.01, 65.58, 71.00, 79.13, 86.75),
        (0.201, 58.14, 68.86, 72.45, 78.09, 88.26),
        (0.203, 56.10, 67.73, 79.64, 80.32, 85.12),
        (0.207, 58.54, 70.25, 80.33, 87.45, 90.68),
    ],
    "lda": [
        (0.126, 54.82, 74.42, 92.93, 94.97, 95.04),
        (0.129, 52.29, 80.54, 90.02, 94.71, 95.36),
        (0.125, 61.42, 76.55, 90.68, 94.66, 95.82),
        (0.117, 65.14, 82.04, 90.33, 95.38, 97.41),
    ],
}


def _cells(file, variants):
    """The classifier's number and name, the variant and the result of each trial that was run."""
    results = load(file)
    for number, (classifier, title) in enumerate(list(CLASSIFIERS.items())[:4]):
        for variant in variants:
            if result := results.get(f"{classifier}/{variant}"):
                yield number, title, variant, result


def _brief(result):
    return f"{result['rmse'][-1]:.2f}, {result['accuracy'][-1][2]:.1f}%"


def table_1(file):
    rows = []
    for k, title, variant, result in _cells(file, TABLE_1):
        size, rmse, hours = TABLE_1[variant]
        ours = f"{result['rmse'][-1]:.2f}, {result['seconds']:.1f} s"
        rows.append((f"{title}, {size}: RMSE, time", f"{rmse[k]:.3f}, {hours[k]} h", ours))
    return rows


def table_2(file):
    rows = []
    for k, title, variant, result in _cells(file, TABLE_2):
        name, rmse, accuracy, hours = TABLE_2[variant]
        paper = f"{rmse[k]:.3f}, {accuracy[k]:.1f}%, {hours[k]} h"
        ours = f"{_brief(result)}, {result['seconds']:.1f} s"
        rows.append((f"{title}, {name}: RMSE, accuracy, time", paper, ours))
    return rows


def table_3(file):
    def spelled(rmse, *shares):
        return f"{rmse:.3g}; " + " ".join(f"{share:.0f}" for share in shares)

    return [
        (
            f"{title}, {STAGES[variant]}: RMSE; % at thresholds 1 to 5",
            spelled(*TABLE_3[variant][k]),
            spelled(result["rmse"][-1], *result["accuracy"][-1]),
        )
        for k, title, variant, result in _cells(file, TABLE_3)
    ]


def gains(*files):
    """What each step adds at threshold 3, averaged over the classifiers that tried it."""
    results, rows = load(*files), []
    paper = np.mean(TABLE_2["gabor"][2]) - np.mean([row[3] for row in TABLE_3["amplitude"]])
    for claim, before, after, theirs in [
        ("Gabor features over amplitudes", "amplitude", "gabor", paper),
        (
            "LDA over none",
            "gabor",
            "lda",
            np.mean(TABLE_2["lda"][2]) - np.mean(TABLE_2["gabor"][2]),
        ),
        ("A continuous path over trace-by-trace picks", "gabor", "gabor continuous", None),
    ]:
        pairs = [
            [results.get(f"{name}/{each}") for each in (before, after)] for name in CLASSIFIERS
        ]
        gain = np.mean([b["accuracy"][-1][2] - a["accuracy"][-1][2] for a, b in pairs if a and b])
        rows.append((f"{claim}, in points", f"{theirs:+.1f}" if theirs else "", f"{gain:+.1f}"))
    return rows
