"""sffigure: RSF to PNG, PDF or SVG."""

from typing import Annotated

from tsingy.plot._destination import FORMATS, choose_format, deliver
from tsingy.plot._inputs import open_inputs
from tsingy.plot._load import load
from tsingy.plot._plan import plan
from tsingy.plot._render import render
from tsingy.program import Help, Job, program

Text = str | None


def _by(scope: str, text: str, unset: str, unit: str = "") -> Help:
    return Help(f"by {scope}: {text}", unit=unit, unset=unset)


@program(
    synopsis="[< in.rsf] [more.rsf ...] [+ overlay.rsf ...] file=figure.png",
    example="""\
sfrobhilbert < line.rsf | sffigure file=envelope.png
sffigure in.rsf out.rsf diff.rsf gainpanel=all titles=Before,After,Removed file=noise.pdf
sffigure line.rsf + phase.rsf + picks.rsf alpha=0.4 max1=2 file=picks.png
sffigure picks.rsf confidence.rsf slices=0 file=maps.png
sffigure raw.rsf whitened.rsf db=y legend=Raw,Whitened dash=1,0 file=spectra.svg""",
    processing=False,
    takes_files=True,
    collect_garbage=False,  # a figure is many small objects, and soon done
)
def main(
    job: Job,
    *words: str,
    file: Annotated[
        Text, Help("the figure: .png, .pdf or .svg", file="output", unset="standard output")
    ] = None,
    format: Annotated[
        Text, Help("for an output with no such ending", choices=FORMATS, unset="png")
    ] = None,
    type: Annotated[
        Text,
        _by(
            "layer",
            "grey, color, wiggle, graph, stem, bar, picks (a time for each trace) or map",
            "from the data",
        ),
    ] = None,
    slices: Annotated[
        Text,
        Help(
            "slices along axes 3 and up, from 0, as 0,5,9 or first:stop:step",
            unset="all up to 24, else the middle one",
        ),
    ] = None,
    rows: Annotated[int | None, Help("rows of panels", least=1, unset="to fit")] = None,
    cols: Annotated[int | None, Help("columns of panels", least=1, unset="to fit")] = None,
    title: Annotated[Text, Help("the figure's heading")] = None,
    titles: Annotated[Text, _by("panel", "its heading", "file and slice")] = None,
    label1: Annotated[Text, _by("panel", "name of axis 1", "the header's")] = None,
    unit1: Annotated[Text, _by("panel", "unit of axis 1", "the header's")] = None,
    min1: Annotated[Text, _by("panel", "where axis 1 starts", "the data's")] = None,
    max1: Annotated[Text, _by("panel", "where axis 1 ends", "the data's")] = None,
    log1: Annotated[Text, _by("panel", "axis 1 is logarithmic", "n")] = None,
    ticks1: Annotated[
        Text, Help("a name for each sample of axis 1, as under bars", unset="numbers")
    ] = None,
    label2: Annotated[
        Text, _by("panel", "name of axis 2, which on a graph is the value", "the header's")
    ] = None,
    unit2: Annotated[Text, _by("panel", "unit of axis 2", "the header's")] = None,
    min2: Annotated[Text, _by("panel", "where axis 2 starts", "the data's")] = None,
    max2: Annotated[Text, _by("panel", "where axis 2 ends", "the data's")] = None,
    log2: Annotated[Text, _by("panel", "axis 2 is logarithmic", "n")] = None,
    transp: Annotated[Text, _by("panel", "axis 1 is vertical", "y; n on graphs and maps")] = None,
    yreverse: Annotated[Text, _by("panel", "the vertical axis grows downward", "as transp")] = None,
    grid: Annotated[Text, _by("panel", "draw grid lines", "n; y on graphs")] = None,
    o1: Annotated[Text, _by("layer", "origin of axis 1", "the header's")] = None,
    d1: Annotated[Text, _by("layer", "step of axis 1", "the header's")] = None,
    o2: Annotated[Text, _by("layer", "origin of the file's axis 2", "the header's")] = None,
    d2: Annotated[Text, _by("layer", "step of the file's axis 2", "the header's")] = None,
    j2: Annotated[
        Text, _by("layer", "draw one trace in this many", "as many as can be seen")
    ] = None,
    part: Annotated[
        Text,
        _by(
            "layer",
            "of complex samples: real, imag, abs, phase, or xy (imaginary against real)",
            "xy on graphs without db=, else abs",
        ),
    ] = None,
    db: Annotated[
        Text,
        _by("layer", "decibels below the panel's peak: y for amplitudes, power for powers", "n"),
    ] = None,
    pclip: Annotated[
        Text, _by("layer", "share of the live samples within the clip", "99", "percent")
    ] = None,
    clip: Annotated[
        Text,
        _by(
            "layer",
            "how far the scale reaches from bias=; with db=, its depth",
            "from pclip; 60 dB",
        ),
    ] = None,
    bias: Annotated[
        Text, _by("layer", "the scale's middle, or with allpos=y its start", "0")
    ] = None,
    allpos: Annotated[Text, _by("layer", "the scale is one-sided", "from the data")] = None,
    minval: Annotated[Text, _by("layer", "the scale's lowest value", "from the clip")] = None,
    maxval: Annotated[Text, _by("layer", "the scale's highest value", "from the clip")] = None,
    gainpanel: Annotated[
        str,
        Help(
            "all gives the panels one scale and one colour bar", choices=["each", "all", "e", "a"]
        ),
    ] = "each",
    color: Annotated[
        Text, _by("layer", "a Matplotlib colour map, or sfgrey's i, I, j, e or h", "from the data")
    ] = None,
    alpha: Annotated[
        Text, _by("layer", "opacity of an image that lies over another layer", "0.5")
    ] = None,
    scalebar: Annotated[
        Text, _by("layer", "draw the colour bar", "y for a panel's top image")
    ] = None,
    barlabel: Annotated[Text, _by("layer", "name on the colour bar", "the header's label")] = None,
    barunit: Annotated[Text, _by("layer", "unit on the colour bar", "the header's unit")] = None,
    zplot: Annotated[
        Text, _by("layer", "a wiggle's swing at the clip", "1", "trace spacings")
    ] = None,
    poly: Annotated[Text, _by("layer", "fill the wiggles' peaks", "y")] = None,
    legend: Annotated[
        Text, _by("curve", "its name; legend=n draws none", "labels or file names")
    ] = None,
    plotcol: Annotated[Text, _by("curve", "a colour's name, or #rrggbb", "one each")] = None,
    plotfat: Annotated[Text, _by("curve", "line width", "1.3; 0.7 if long", "points")] = None,
    dash: Annotated[
        Text,
        _by("curve", "0 solid, 1 dashed, 2 dotted, 3 dash-dot, n no line", "0; n with a symbol"),
    ] = None,
    symbol: Annotated[
        Text, _by("curve", "a marker, one of o s ^ v < > D d p h * + x .", "none")
    ] = None,
    width: Annotated[
        float | None, Help("of the figure", unit="inches", least=1, most=100, unset="to fit")
    ] = None,
    height: Annotated[
        float | None, Help("of the figure", unit="inches", least=1, most=100, unset="to fit")
    ] = None,
    dpi: Annotated[int, Help("resolution", unit="dots an inch", least=20, most=2400)] = 150,
    fontsize: Annotated[float, Help("of the labels", unit="points", least=2, most=72)] = 9.0,
) -> None:
    """Draw sections, wiggles and graphs as PNG, PDF or SVG.

    Every slice (axes 1 and 2) of every file is a panel. Standard input comes first if it holds
    data, or wherever the word - stands. A file after the word + lies over the one before: an
    attribute, wiggles, picks, or a curve such as v(t). Files that are all graphs share one panel,
    unless rows= or cols= is given.

    One trace is drawn as a graph and more as an image: signed data in grey about zero, positive
    data in colour from zero, velocities in their own range, and phase (cyclic=y in the header) in
    a cyclic map. NaN and infinite samples are gaps, light green in an image. The header's label=
    and unit= name the values.

    Horizons on many lines, and values along them, are drawn as a map each unless they lie over a
    section. Their file has n1 traces, n2 horizons and n3 lines, and slices= then chooses horizons.
    A map of times or depths has contours.

    Parameters marked "by panel", "by layer" or "by curve" take a comma list, or one item for all.
    A list by layer has an item for each file, or for each slice shown; over a section, a lone item
    other than alpha= leaves the overlays alone. Curves are counted within a panel. An empty item
    keeps the default, a space blanks a label, and a comma before a space is part of the text.
    """
    options = dict(locals())
    form = choose_format(file, format)
    inputs = open_inputs(job, words)
    if file:
        job.claim(file)
    panels, layers = plan(job, inputs, options)
    load(job, panels, layers)
    deliver(file, render(job, panels, options, form))
