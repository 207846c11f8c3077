"""Damaged inputs, a check against segyio, and the figure of the earthquake."""

import io

import numpy as np


def earthquake_with_gaps():
    """ObsPy's example as miniSEED: one channel starts late, and two drop out."""
    import obspy

    vertical, north, east = (obspy.Stream([trace]) for trace in obspy.read().detrend("demean"))
    start = vertical[0].stats.starttime
    vertical.cutout(start + 11, start + 13)
    north.trim(start + 2.5)
    east.cutout(start + 7.5, start + 8.5).cutout(start + 20, start + 24)
    file = io.BytesIO()
    (vertical + north + east).write(file, "MSEED")
    return file.getvalue()


def balanced(shot):
    """Each trace over its own peak."""
    return shot.data / np.abs(shot.data).max(axis=-1, keepdims=True)


def _records(path):
    """A SEG-Y file's bytes, as its file headers and a row for each trace; and its samples."""
    import segyio

    with segyio.open(path, ignore_geometry=True) as file:
        samples = file.trace.raw[:]
    raw = np.fromfile(path, np.uint8)
    return raw[:3600], raw[3600:].reshape(len(samples), -1), samples


def with_a_false_header(path):
    """The file with IEEE samples in place of its IBM ones, and its headers unchanged."""
    head, traces, samples = _records(path)
    traces[:, 240:] = samples.astype(">f4").view(np.uint8)
    return head.tobytes() + traces.tobytes()


def as_recorded(original, stack, processed):
    """How far the samples are from segyio's, and the new file's headers from the old."""
    head, traces, samples = _records(original)
    new_head, new_traces, _ = _records(processed)
    return [
        ("check", "count"),
        ("Samples that differ from segyio's", int(np.sum(stack.data != samples))),
        ("Bytes changed in the file headers", int(np.sum(head != new_head))),
        ("Bytes changed in the trace headers", int(np.sum((traces != new_traces)[:, :240]))),
    ]


def channels(quake, envelope, mask):
    """Each channel with its envelope, over shading where the mask is zero."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    panels, time = figure.subplots(3, sharex=True, sharey=True), quake.axes[-1].values
    for number, (panel, name) in enumerate(zip(panels, ["Vertical", "North", "East"], strict=True)):
        gap = mask.data[number] == 0
        panel.fill_between(
            time, 0, 1, gap, color="0.88", label="Gap", transform=panel.get_xaxis_transform()
        )
        for data, colour, label in [(quake, "black", "Record"), (envelope, "crimson", "Envelope")]:
            panel.plot(time, np.where(gap, np.nan, data.data[number]), colour, lw=0.7, label=label)
        panel.set(ylabel=f"{name} (counts)", xlim=(time[0], time[-1]))
    panels[0].legend(ncols=3, loc="upper right")
    panels[-1].set_xlabel("Time (s)")
    return figure
