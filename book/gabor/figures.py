"""The figures that mark horizons on traces, or draw the trials' results."""

import numpy as np
from matplotlib.figure import Figure
from steps import kernels
from tables import CLASSIFIERS, FEATURES, STAGES
from trials import VARIANTS, load

SURVEYS = ("Synthetic", "F3")
RANK = 7  # of LDA: both surveys have seven horizons


def _panels(rows, columns, width, height, **options):
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def bank(*, templates, columns):
    shown = kernels(templates=templates)
    rows = len(shown) // columns
    figure, panels = _panels(rows, columns, 9, 9 * rows / columns + 0.9)
    for axes, (kernel, title) in zip(panels.flat, shown, strict=True):
        peak = np.abs(kernel).max()
        axes.imshow(kernel, cmap="RdBu_r", vmin=-peak, vmax=peak, origin="lower")
        axes.set(xticks=[], yticks=[])
        axes.set_title(title, fontsize="medium")
    figure.supxlabel("Time", fontsize="medium")
    figure.supylabel("Frequency", fontsize="medium")
    return figure


def along_a_trace(*sources, titles):
    """For each of two surveys: its horizons' times, then a trace or a picture for each title."""
    figure, panels = _panels(len(titles), 2, 11, 1.9 * len(titles) + 0.6, sharex="col")
    count = len(titles) + 1
    for column, survey, first in zip(panels.T, SURVEYS, (0, count), strict=True):
        horizons, *items = sources[first : first + count]
        for axes, title, (values, grid) in zip(column, titles, items, strict=True):
            if values.ndim == 1:
                axes.plot(grid[0].values, values, "k", linewidth=0.7)
                axes.set_ylabel("Amplitude")
            else:
                figure.colorbar(axes.pcolormesh(grid[1].values, grid[0].values, values), pad=0.01)
                axes.set_ylabel("Frequency (Hz)")
            for time in horizons.data:
                axes.axvline(time, color="red", linewidth=0.9)
            axes.set_title(f"{survey}: {title}", fontsize="medium")
        column[-1].set_xlabel("Time (s)")
    return figure


def dimensions(*files):
    figure, panels = _panels(len(files), 2, 9, 3.2 * len(files))
    for (left, right), file, survey in zip(panels, files, SURVEYS, strict=False):
        results = load(file)
        for classifier, title in CLASSIFIERS.items():
            points = sorted(
                (VARIANTS[name.split("/")[1]].get("dims", RANK), r["accuracy"][-1][2], r["seconds"])
                for name, r in results.items()
                if name.startswith(f"{classifier}/lda")
            )
            if len(points) > 1:
                dims, accuracy, seconds = np.transpose(points)
                left.plot(dims, accuracy, "o-", label=title)
                right.plot(dims, seconds, "o-")
        left.axvline(RANK, color="0.5", linestyle=":", label="LDA's own rank")
        left.set(title=survey, xlabel="Dimensions", ylabel="Accuracy at threshold 3 (%)")
        right.set(title=survey, xlabel="Dimensions", ylabel="CPU time (s)", ylim=0)
        for axes in (left, right):
            axes.set_xscale("log")
            axes.set_xticks(dims, [f"{each:g}" for each in dims])
            axes.minorticks_off()
        left.legend()
    return figure


def bars(*files):
    figure, panels = _panels(len(files), 2, 9, 2.7 * len(files) + 0.6)
    for (left, right), file, survey in zip(panels, files, SURVEYS, strict=False):
        results = load(file)
        names = [name for name in CLASSIFIERS if f"{name}/amplitude" in results]
        for place, (features, title) in enumerate(STAGES.items()):
            own = [results[f"{name}/{features}"] for name in names]
            places = np.arange(len(names)) + 0.21 * (place - 1.5)
            left.bar(places, [r["rmse"][-1] for r in own], 0.19, label=title)
            right.bar(places, [r["accuracy"][-1][2] for r in own], 0.19)
        left.set(title=survey, ylabel="RMSE (samples)")
        right.set(title=survey, ylabel="Accuracy at threshold 3 (%)", ylim=(0, 100))
        for axes in (left, right):
            axes.set_xticks(range(len(names)), [CLASSIFIERS[name] for name in names])
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _surveys(sources):
    """Each survey's name, then its unseen section, the true picks and the trials."""
    return [(SURVEYS[k // 3], *sources[k : k + 3]) for k in range(0, len(sources), 3)]


def one_trace(*sources):
    figure, panels = _panels(3, 2, 11, 6.3, sharex="col")
    for column, (survey, section, truth, file) in zip(panels.T, _surveys(sources), strict=True):
        trace, results = len(section.data) // 3, load(file)
        for axes, (features, title) in zip(column, FEATURES.items(), strict=True):
            picks = np.array(results[f"svm/{features}"]["picks"])[:, trace]
            axes.plot(section.axes[-1].values, section.data[trace], "k", linewidth=0.7)
            share = axes.get_xaxis_transform()
            axes.vlines(truth.data[:, trace], 0.5, 1, "red", transform=share, label="True")
            axes.vlines(picks, 0, 0.5, "blue", transform=share, label="SVM")
            axes.set(title=f"{survey}: {title}", ylabel="Amplitude")
        column[-1].set_xlabel("Time (s)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _draw_picks(axes, section, truth, picks, title, **style):
    traces, time = (axis.values for axis in section.axes)
    clip = 3 * section.data.std()
    extent = traces[0], traces[-1], time[-1], time[0]
    axes.imshow(section.data.T, "gray", vmin=-clip, vmax=clip, extent=extent, aspect="auto")
    lines = axes.plot(traces, truth.data.T, color="yellow", linewidth=2.2, alpha=0.8)[:1]
    places = np.broadcast_to(traces, picks.shape)
    lines.append(
        axes.scatter(places, picks, max(4, 1200 / traces.size), linewidths=0, zorder=3, **style)
    )
    axes.set(title=title, xlabel="Trace", ylabel="Time (s)", xlim=extent[:2], ylim=extent[2:])
    return lines


def sections(*sources, trial):
    figure, panels = _panels(1, len(sources) // 3, 5.5 * len(sources) / 3, 5.5)
    for axes, (survey, section, truth, file) in zip(panels[0], _surveys(sources), strict=True):
        result = load(file)[trial]
        title = f"{survey}: {result['accuracy'][-1][2]:.0f}% within 2 samples"
        lines = _draw_picks(axes, section, truth, np.array(result["picks"]), title, color="red")
    figure.legend(lines, ["True", "Picked"], loc="outside lower center", ncols=2, markerscale=2)
    return figure


def with_confidence(section, truth, picks, confidence):
    figure, ((axes,),) = _panels(1, 1, 9, 5.5)
    style = {"c": confidence.data, "cmap": "cool_r", "vmin": 0, "vmax": 1}
    lines = _draw_picks(axes, section, truth, picks.data, "", **style)
    figure.colorbar(lines[1], label="Confidence of the pick")
    figure.legend(lines[:1], ["True horizon"], loc="outside lower center")
    return figure
