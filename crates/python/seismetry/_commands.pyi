# Made by `crates/python/check stubs`, from the commands' settings. Do not edit.

from collections.abc import Iterable
from typing import Any, Literal, overload

from typing_extensions import Unpack

from ._keywords import Analysing, Fetching, Path, Running, Source, Time
from ._progress import Progress
from ._result import Report, Result, Written

__all__ = [
    "report",
    "faults",
    "magnitudes",
    "sequence",
    "forecast",
    "section",
    "info",
    "clusters",
    "decluster",
    "dip",
    "geometry",
    "ripley",
    "dimension",
    "tsallis",
    "etas",
    "convert",
    "fetch",
    "simulate",
]

def report(
    catalogue: Source = None,
    *,
    etas: bool = False,
    overlay: Source | None = None,
    line: Iterable[float] | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Report | Any:
    """Every analysis that suits a catalogue, on one HTML page that needs no network.

    Checks the catalogue's quality, picks magnitudes and distances from the data, and says of each
    finding whether it is firm or tentative, or that the data cannot say. Each section gives the command
    that repeats it. The page is report.html, in the folder for results.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    etas : bool
        Also fit the ETAS model
    overlay : Source
        GeoJSON lines or polygons to draw on the maps, such as mapped faults or coasts
    line : Iterable[float] (X1,Y1,X2,Y2)
        The ends of a further cross-section: longitude and latitude, or km for a planar catalogue
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Report
        Its page is written only by `out` or `Report.save`.
    """

def faults(
    catalogue: Source = None,
    *,
    epicentral: bool = False,
    mechanisms: Source | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """Which faults the events lie on: curved surfaces, their orientations, and each event's plane.

    Searches every scale that the locations can show, on the map and in depth, and keeps what resampling
    bears out. It deals with rounding, stacks, fixed depths and stated errors itself. The files are each
    event's plane and surface, the surfaces and their flat segments as GeoJSON and as meshes for
    ParaView, a map, a stereonet and a section.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    epicentral : bool
        Leave depths aside, and find trends on the map
    mechanisms : Source
        Compare the events' planes with the focal mechanisms in this file, which are matched by id or
        else by time
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def magnitudes(
    catalogue: Source = None,
    *,
    mc: float | None = None,
    mc_method: Literal["maximum-curvature", "b-stability", "goodness-of-fit", "kolmogorov-smirnov"] = "maximum-curvature",
    mc_correction: float = 0.2,
    bin_width: float | None = None,
    min_difference: float | None = None,
    period_events: int | None = None,
    completeness_table: Source | None = None,
    by: Literal["depth", "time", "map", "section"] | None = None,
    window_events: int | None = None,
    estimator: Literal["classic", "b-positive"] | None = None,
    spacing: float | None = None,
    max_radius: float | None = None,
    line: Iterable[float] | None = None,
    width: float | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """The magnitude of completeness (Mc) and the b-value.

    Estimates Mc and b in several ways, tests the Gutenberg-Richter law, and says which b to quote. It
    can also give both in running windows or on a grid, and test whether b varies at all.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    mc : float
        The magnitude of completeness. By default it is estimated
    mc_method : Literal["maximum-curvature", "b-stability", "goodness-of-fit", "kolmogorov-smirnov"]
        How to estimate Mc [default: maximum-curvature]
    mc_correction : float
        What maximum curvature adds to the commonest magnitude, which is too low by itself [default:
        0.2]
    bin_width : float
        The step to which magnitudes are rounded, 0 for none. By default it is detected
    min_difference : float
        The least rise in magnitude that b-positive counts. By default one bin, and at least 0.1
    period_events : int
        The events in each period of Mc over time. By default a hundredth of them, and at least 500
    completeness_table : Source
        A table with the columns year and mc (complete from that year on), for Weichert's estimate
    by : Literal["depth", "time", "map", "section"]
        Find Mc and b in running windows, or at the nodes of a grid
    window_events : int
        The events in a window, or nearest to a node, from 50.

        By default, enough for 250 to reach Mc. A running window then also has at least a fiftieth of
        all events, and a twentieth of the range of depths.
    estimator : Literal["classic", "b-positive"]
        The estimator of b in the windows. By default b-positive by time, or where the classic one is
        biased
    spacing : float (KM)
        The distance between nodes. By default it comes from the data
    max_radius : float (KM)
        The farthest that a node takes events from. By default nine events in ten have a full window
        within it
    line : Iterable[float] (X1,Y1,X2,Y2)
        The ends of a section: longitude and latitude, or km for a planar catalogue. By default, the
        long axis
    width : float (KM)
        The whole width of a section's swath. By default it comes from the data
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def sequence(
    catalogue: Source = None,
    *,
    mainshock: str | None = None,
    radius: float | None = None,
    days: float = 365.0,
    omori_background: float | None = None,
    omori_start: float | None = None,
    omori_c: float | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """The anatomy of one sequence: aftershocks or a swarm.

    Takes the events round the largest one, and compares models of their rate: decay from one mainshock
    or several, a swarm, or a steady rate. Gives the Omori-Utsu fit, the foreshocks, the zone and its
    migration.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    mainshock : str (EVENT)
        The mainshock: its id, or TIME,MAG to correct its magnitude, or TIME,MAG,LAT,LON to supply it.

        By default it is the largest event, or a larger one outside the selection that the rate decays
        from.
    radius : float (KM)
        The farthest that events lie from the mainshock's epicentre.

        By default twice its rupture length and 5 km, and more while the events farther out keep time
        with those inside.
    days : float (DAYS)
        The most days that events lie before or after the mainshock [default: 365]
    omori_background : float (PER_DAY)
        Fix the background of the Omori-Utsu fit: the events each day, from the fit's least magnitude up
    omori_start : float (DAYS)
        Start that fit this long after the mainshock. By default it starts at the first aftershock
    omori_c : float (DAYS)
        Fix its c, the delay before the decay sets in
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def forecast(
    catalogue: Source = None,
    *,
    at: Time | None = None,
    days: float | Iterable[float] = (1.0, 7.0, 30.0, 365.0),
    magnitudes: float | Iterable[float] = (3.0, 5.0, 6.0, 7.0),
    simulations: int | None = None,
    mainshock: str | None = None,
    largest_mag: float | None = None,
    form: Literal["adaptive", "core", "zhuang", "tapered"] | None = None,
    parameters: Source | None = None,
    overlay: Source | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """What may come next: counts and probabilities for the coming day, week, month and year.

    Simulates the ETAS model onwards from the real history, with the uncertainty of its parameters. It
    works from the first hour after a large earthquake, and for a quiet region too. The box or region is
    where events are counted. Without one that is the aftershock zone, or else the catalogue's extent.
    This is no official warning.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    at : Time
        When the forecast starts. No later event is used. By default the time of the last event
    days : float | Iterable[float]
        The lengths of time to forecast, in days [default: 1,7,30,365]
    magnitudes : float | Iterable[float]
        The magnitudes from which events are counted [default: 3,5,6,7]
    simulations : int
        The number of simulated catalogues. By default 10,000, or fewer if they are large
    mainshock : str (EVENT)
        The mainshock's id, or TIME,MAG to correct its magnitude, or TIME,MAG,LAT,LON to supply one.

        By default it is that of the sequence in which the catalogue ends, if there is one.
    largest_mag : float
        The largest magnitude that is thought possible. By default one above the largest event, from 8
        to 9.5
    form : Literal["adaptive", "core", "zhuang", "tapered"]
        The form of the region's ETAS model: adaptive, which is the default, or core. The tapered form
        is simulated as it was published, and gives a sequence no law of its own
    parameters : Source
        Take the region's model from this result.json of the etas command, and make no fit
    overlay : Source
        GeoJSON lines or polygons to draw on the maps, such as mapped faults or coasts
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def section(
    catalogue: Source = None,
    *,
    line: Iterable[float] | None = None,
    width: float | None = None,
    overlay: Source | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """A vertical cross-section along a line, at true scale.

    The events between the ends of the line, and within half the width of it, are projected on to the
    plane below it. The files are the section, a map of the line, and each event's place in events.csv.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    line : Iterable[float] (X1,Y1,X2,Y2)
        The start and the end, as longitude and latitude, or in km for a planar catalogue. By default,
        the long axis
    width : float (KM)
        The whole width, half on each side. By default about a fifth of the length, or with no line all
        events
    overlay : Source
        GeoJSON lines or polygons to draw on the maps, such as mapped faults or coasts
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def info(
    catalogue: Source = None,
    *,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """What a catalogue holds, and what could mislead an analysis of it.

    Gives the ranges of time, place and magnitude, and how each file was read. Warns of rows that cannot
    be read, repeated events, rounded coordinates, fixed depths and mixed magnitude types.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def clusters(
    catalogue: Source = None,
    *,
    b: float = 1.0,
    df: float = 1.6,
    hypocentral: bool = False,
    eta0: float | str = "shuffled",
    delta: float = 2.0,
    mc: float | None = None,
    family: int | Iterable[int] | None = None,
    family_of: str | Iterable[str] | None = None,
    null: int = 0,
    min_mainshock: float | None = None,
    mainshock_below: float | None = None,
    min_size: int = 1,
    groups: Source | None = None,
    group_by: str = "group",
    covariate: Source | None = None,
    covariate_column: str | None = None,
    smoothing_radius: float = 50.0,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """Foreshocks, mainshocks and aftershocks, and whether each family is a burst or a swarm.

    Links each event to its nearest earlier neighbour in time, space and magnitude, and cuts the weak
    links, after Zaliapin & Ben-Zion (2013). The files are events.csv, families.csv and figures.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    b : float
        The weight of magnitude in the proximity η, from 0 to 5. For families, but not for declustering,
        it is usually the b-value [default: 1]
    df : float
        The fractal dimension of the epicentres, or of the hypocentres, from 0 to 5 [default: 1.6]
    hypocentral : bool
        Include depth in the distance between events
    eta0 : float | str (X|shuffled|auto)
        η₀: links with a smaller η are strong. By default it comes from a shuffled copy of the
        catalogue.

        The paper's is 1e-5. With auto it comes from two Gaussians fitted to log η. [default: shuffled]
    delta : float
        Δ: the range of magnitudes below a mainshock that Δ-analysis keeps [default: 2]
    mc : float
        The magnitude of completeness, for the threshold and for Δ-analysis. Smaller events get their
        roles too
    family : int | Iterable[int]
        Give figures to these families, numbered from the one with the most events. By default, to the
        first
    family_of : str | Iterable[str] (ID)
        Give a figure to the family of the event with this id
    null : int
        Set the families beside those of this many catalogues, simulated from an ETAS model of the
        complete events [default: 0]
    min_mainshock : float
        The least magnitude of a mainshock to compare and map. By default, Δ above completeness
    mainshock_below : float
        Compare and map only mainshocks below this magnitude
    min_size : int
        The fewest events in a cluster to compare. Maps need at least 10 [default: 1]
    groups : Source
        Polygons in GeoJSON or KML, in groups whose families are compared by ANOVA.

        A cluster is in the first group that holds its mainshock.
    group_by : str (PROPERTY)
        The property that names each polygon's group [default: group]
    covariate : Source
        A table of points with a measurement, such as heat flow, to carry to each mainshock
    covariate_column : str
        The column of that measurement. By default, the only likely one
    smoothing_radius : float (KM)
        The reach of the smoothing over five neighbours, for maps and the covariate [default: 50]
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def decluster(
    catalogue: Source = None,
    *,
    method: Literal["families", "nearest-neighbour", "stochastic", "gardner-knopoff", "reasenberg"] = "families",
    keep_mainshocks: bool = False,
    hypocentral: bool = False,
    b: float | None = None,
    df: float = 1.6,
    eta0: float | str = "shuffled",
    alpha0: float = 0.0,
    reshuffles: int = 100,
    threshold: float | None = None,
    form: Literal["adaptive", "core", "zhuang", "tapered"] | None = None,
    min_bandwidth: float | None = None,
    neighbours: int = 5,
    allow_supercritical: bool = False,
    exact: bool = False,
    foreshock_window: float = 1.0,
    windows: Literal["gardner-knopoff", "uhrhammer", "gruenthal"] = "gardner-knopoff",
    tau_min: float = 1.0,
    tau_max: float = 10.0,
    probability: float = 0.95,
    xk: float = 0.5,
    mc: float = 1.5,
    radius_factor: float = 10.0,
    location_errors: Iterable[float] = (0.0, 0.0),
    clean: bool = True,
    to: Path | None = None,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """Remove foreshocks and aftershocks, and keep the background.

    By default that is the singles and the mainshocks of the families that clusters finds.

    The background keeps the input's ids and columns. The files are background.csv, and events.csv,
    which has every event and what became of it.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    method : Literal["families", "nearest-neighbour", "stochastic", "gardner-knopoff", "reasenberg"]
        How to tell the background [default: families]
    keep_mainshocks : bool
        With nearest-neighbour or stochastic, put back the largest event of every family. The others
        keep their own
    hypocentral : bool
        Include depth in the distance between events. Every method but stochastic and gardner-knopoff
        can
    b : float
        The weight of magnitude in the proximity η, from 0 to 5. By default 1 for families, and 0 for
        nearest-neighbour
    df : float
        The fractal dimension of the epicentres, or of the hypocentres, from 0 to 5 [default: 1.6]
    eta0 : float | str (X|shuffled|auto)
        η₀: links with a smaller η are strong. By default it comes from a shuffled copy of the
        catalogue.

        The papers have 1e-5 for families, and 0.1 for nearest-neighbour. [default: shuffled]
    alpha0 : float
        α₀: larger values keep more events [default: 0]
    reshuffles : int
        The number of reshuffled copies, from 1 to 10,000 [default: 100]
    threshold : float (P)
        Keep the events with at least this background probability. By default each is drawn by its own
    form : Literal["adaptive", "core", "zhuang", "tapered"]
        The form of the ETAS model. By default adaptive for the etas command, and its core for the
        others
    min_bandwidth : float (KM)
        The least bandwidth of the background in Zhuang's form. By default 5.56 km, or a tenth of the
        window's width
    neighbours : int
        In Zhuang's form an event's bandwidth is the distance to its Nth nearest neighbour, from 1 to
        100 [default: 5]
    allow_supercritical : bool
        Keep a tapered fit whose branching ratio passes 1 through a taper longer than the catalogue.

        Otherwise the best model with a ratio under 1 takes its place, with a warning.
    exact : bool
        Take no shortcut on a large catalogue. The time of an ETAS fit then grows with the square of the
        events
    foreshock_window : float (SHARE)
        The window in time before an event, as a share of that after it, from 0 to 1 [default: 1]
    windows : Literal["gardner-knopoff", "uhrhammer", "gruenthal"]
        Whose sizes of window to use, in km and days. Giving it implies this method [default:
        gardner-knopoff]
    tau_min : float (DAYS)
        The shortest look-ahead: the days that a cluster waits for its next event [default: 1]
    tau_max : float (DAYS)
        The longest look-ahead, in days [default: 10]
    probability : float (P)
        P: the probability of seeing a cluster's next event [default: 0.95]
    xk : float (SHARE)
        The rise in completeness during a cluster, as a share of its largest magnitude [default: 0.5]
    mc : float
        The magnitude of completeness [default: 1.5]
    radius_factor : float
        The reach of an event, in crack radii [default: 10]
    location_errors : Iterable[float] (H,Z)
        The horizontal and the vertical error of locations in km, which shorten distances as in ZMAP.

        With errors H and Z, a distance becomes √(max(0, r - 1.5 H)² + max(0, |Δz| - Z)²). [default:
        0,0]
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def dip(
    catalogue: Source = None,
    *,
    radius: float | Iterable[float] | None = None,
    half_thickness: float | Iterable[float] | None = None,
    bootstrap: int = 200,
    resample: Literal["blocks", "events"] = "blocks",
    block_size: float | None = None,
    depth_slices: float | Iterable[float] | bool | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """The strike and dip of the faults that hypocentres outline, at several scales.

    Lays a thin disc on every event, and finds the way to turn it that takes in the most neighbours: the
    cylindrical K-function, after Ross (2024). It needs depths, and relative locations that are good to
    about the half-thickness. A scale or slice that has too few pairs, or too little room for its disc,
    is left out with a warning.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    radius : float | Iterable[float]
        The radii of the discs, in km. By default three that suit the events, such as 0.5, 1 and 2
    half_thickness : float | Iterable[float]
        The half-thickness in km, for all discs or for each. By default, a tenth of the radius.

        One above the radius makes a column, which finds lines.
    bootstrap : int
        Resamples for 95% intervals: 0 for none, and at most 100,000 [default: 200]
    resample : Literal["blocks", "events"]
        What the bootstrap draws [default: blocks]
    block_size : float (KM)
        The side of the bootstrap's blocks. By default, the largest that leaves about 30
    depth_slices : float | Iterable[float] | bool
        Also analyse slices, cut at these depths in km. With no depths, three slices with equal numbers
        of events
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def geometry(
    catalogue: Source = None,
    *,
    r_max: float | None = None,
    bandwidth: float | None = None,
    angular_bandwidth: float = 5.0,
    exact: bool = False,
    contrast_exponent: float = 0.25,
    bootstrap: int = 100,
    subsample: int | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """How clustered and how anisotropic the epicentres are, and in which direction.

    Estimates the anisotropic pair correlation function, fits a log-Gaussian Cox process to it, and
    names the class of Ross, Ben-Zion & Zaliapin (2022): localized, banded, clumped or distributed. The
    class depends on the window, so it is also found for up to five times the area. Orthogonal structure
    is judged as by the command faults.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    r_max : float (KM)
        The largest distance. By default 5 km, or what suits the window and the events
    bandwidth : float (KM)
        The half-width of the kernel in distance. By default, a twentieth of the largest distance
    angular_bandwidth : float (DEGREES)
        The half-width of the kernel in azimuth [default: 5]
    exact : bool
        Add up every pair, however long that takes
    contrast_exponent : float (Q)
        The power of g that the fit compares, from 0.05 to 2. The paper's 1 lets the few highest values
        decide [default: 0.25]
    bootstrap : int
        Resamples for 95% intervals and class probabilities: 0 for none [default: 100]
    subsample : int
        Use at most this many events, chosen at random, to save time. The window is still that of all
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def ripley(
    catalogue: Source = None,
    *,
    radii: float | Iterable[float] | None = None,
    correction: Literal["translation", "isotropic"] = "translation",
    hypocentres: bool = False,
    envelope: int = 0,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """How crowded the events are at each distance: Ripley's K and L.

    K is the mean number of neighbours within a distance, divided by the mean density. Uniform events
    give πr² on a map, and so L = r.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    radii : float | Iterable[float]
        Up to 1,000 distances in km, in any order.

        By default there are 50, up to a quarter of the window's shortest side, which is halved until
        about 200 million pairs at most remain.
    correction : Literal["translation", "isotropic"]
        How to allow for neighbours outside the window [default: translation]
    hypocentres : bool
        Take hypocentres in a volume, and not epicentres on a map
    envelope : int
        Uniform patterns to simulate for an envelope and a test, up to 10,000; 99 will do [default: 0]
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def dimension(
    catalogue: Source = None,
    *,
    r_min: float | None = None,
    r_max: float | None = None,
    fit_range: Iterable[float] | None = None,
    location_error: float | None = None,
    layer_thickness: float | None = None,
    bootstrap: int = 200,
    by_time: bool = False,
    longest_lag: float = 2500.0,
    exact: bool = False,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """The correlation dimension of the events, with its biases corrected.

    Counts the pairs of events within each distance, finds the distances at which the slope of the
    counts means something, and corrects it for the boundary, the depths and location error, after Kagan
    (2007). A line has dimension 1, a plane 2 and a filled volume 3.

    It serves any area from one fault to the whole globe. If only some events have a depth, the others
    are left out; or, if they are the majority, the depths are. Either comes with a warning.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    r_min : float (KM)
        The smallest distance. By default 0.01 km, or what suits the events' extent, rounding and
        errors.

        The radii are 0.01 km times powers of 2^(1/4).
    r_max : float (KM)
        The largest distance. By default the radii go on until they hold every pair
    fit_range : Iterable[float] (A,B)
        The distances to fit, in km. By default, the scaling range
    location_error : float (KM)
        The standard error of each coordinate of one event, relative to its neighbours. By default it is
        fitted.

        The σ of the formulas for the bias is √2 times this.
    layer_thickness : float (KM)
        The thickness of the layer below the epicentres. By default it follows from the spread of the
        depths
    bootstrap : int
        Resamples for 95% intervals: 0 for none, or from 20 to 100,000 [default: 200]
    by_time : bool
        Also find the dimension for each time between the events of a pair
    longest_lag : float (DAYS)
        T: the longest time between the events of a pair that the counts by time add up. The default is
        the paper's [default: 2500]
    exact : bool
        Count every pair, however many there are.

        Otherwise, of over 50,000 events, the largest counts are estimated from random pairs, so closely
        that the dimension moves by under a tenth of its own uncertainty. The result then has a counting
        error. Counts by time are always exact.
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def tsallis(
    catalogue: Source = None,
    *,
    thresholds: float | Iterable[float] | None = None,
    distances: float | Iterable[float] | None = None,
    magnitude_bin: float = 0.1,
    time_bin: float | None = None,
    bootstrap: int = 100,
    decluster: float | str | None = None,
    null: int = 0,
    form: Literal["adaptive", "core", "zhuang", "tapered"] | None = None,
    min_bandwidth: float | None = None,
    neighbours: int = 5,
    allow_supercritical: bool = False,
    exact: bool = False,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """Non-extensive entropic indices of magnitudes and of the times between events.

    Fits the frequency-magnitude-time surface of Efstathiou & Tzanis (2018) above each threshold, and in
    groups by the distance from the event before. q_T is 1 for a Poisson process. Each q_T comes with
    its range over time bins, and the value that 5% of Poisson samples of its size exceed.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    thresholds : float | Iterable[float]
        Up to 300 threshold magnitudes. By default the least, and then each multiple of 0.1 that leaves
        500 events
    distances : float | Iterable[float]
        Up to 300 increasing edges of the distance groups, in km.

        The groups use the lowest threshold. By default there are 2 to 6 of equal size, if each can have
        500 events.
    magnitude_bin : float (WIDTH)
        The width of the bins in magnitude, from 0.01 to 1 [default: 0.1]
    time_bin : float (DAYS)
        The width of the bins in time. By default, a fiftieth of the mean time between events
    bootstrap : int
        Resamples for 95% intervals, and as many Poisson simulations: 0 for none, or from 20 to 100,000
        [default: 100]
    decluster : float | str (P|draw)
        Decluster by ETAS first: keep background probabilities of at least P, or draw by them
    null : int
        Rank q_T among this many simulated ETAS catalogues, treated alike. Declustering each takes an
        ETAS fit [default: 0]
    form : Literal["adaptive", "core", "zhuang", "tapered"]
        The form of the ETAS model. By default adaptive for the etas command, and its core for the
        others
    min_bandwidth : float (KM)
        The least bandwidth of the background in Zhuang's form. By default 5.56 km, or a tenth of the
        window's width
    neighbours : int
        In Zhuang's form an event's bandwidth is the distance to its Nth nearest neighbour, from 1 to
        100 [default: 5]
    allow_supercritical : bool
        Keep a tapered fit whose branching ratio passes 1 through a taper longer than the catalogue.

        Otherwise the best model with a ratio under 1 takes its place, with a warning.
    exact : bool
        Take no shortcut on a large catalogue. The time of an ETAS fit then grows with the square of the
        events
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def etas(
    catalogue: Source = None,
    *,
    form: Literal["adaptive", "core", "zhuang", "tapered"] | None = None,
    min_bandwidth: float | None = None,
    neighbours: int = 5,
    allow_supercritical: bool = False,
    exact: bool = False,
    parameters: Source | None = None,
    score_until: Time | None = None,
    mc_column: str | None = None,
    clean: bool = True,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Result | Any:
    """Fit the space-time ETAS model of background events and their aftershocks.

    The default, adaptive form suits any catalogue and needs no starting values. Its background follows
    the seismicity, and its core has parameters to quote. The window and the time range are the target.
    Earlier events still trigger, and except in the tapered form so do those outside the window. Without
    limits, the period runs from the first target to the last.

    Without a least magnitude it takes the complete events, and of those at most the largest 10,000.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    form : Literal["adaptive", "core", "zhuang", "tapered"]
        The form of the ETAS model. By default adaptive for the etas command, and its core for the
        others
    min_bandwidth : float (KM)
        The least bandwidth of the background in Zhuang's form. By default 5.56 km, or a tenth of the
        window's width
    neighbours : int
        In Zhuang's form an event's bandwidth is the distance to its Nth nearest neighbour, from 1 to
        100 [default: 5]
    allow_supercritical : bool
        Keep a tapered fit whose branching ratio passes 1 through a taper longer than the catalogue.

        Otherwise the best model with a ratio under 1 takes its place, with a warning.
    exact : bool
        Take no shortcut on a large catalogue. The time of an ETAS fit then grows with the square of the
        events
    parameters : Source
        Make no fit, and take the model in this JSON: a result.json, or the nine parameters of the
        tapered form
    score_until : Time
        Score the model, beside Poisson, on the events from the end of the selection until this time
    mc_column : str
        The column with each event's magnitude of completeness.

        Events below their own are left out, and the model allows for what was missed.
    clean : bool
        Leave out or spread the artefacts that would mislead the analysis. That is the default
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Result
        Or `Results`, if `region` has several features.
    """

def convert(
    catalogue: Source = None,
    *,
    sort: bool = False,
    to: Path | None = None,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Analysing],
) -> Written:
    """Join catalogues, select from them, and write CSV, GeoJSON, QuakeML or ZMAP.

    Events keep their ids and the input's other columns. With several regions, the events in any of them
    are written once.

    Parameters
    ----------
    catalogue : Source
        A `Catalogue`, or whatever makes one: paths, a table or an ObsPy ``Catalog``
    sort : bool
        Put the events in time order
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

def fetch(
    *,
    service: str | None = None,
    timeout: int = 60,
    retries: int = 5,
    to: Path | None = None,
    no_clean: bool = False,
    progress: Progress = None,
    **shared: Unpack[Fetching],
) -> Written:
    """Download a catalogue from an FDSN event service.

    It needs a service and a start, which the service's URL may give. Without an end it runs to now. A
    range that is too large for the service is fetched in parts, and failed requests are tried again.

    Parameters
    ----------
    service : str (NAME|URL)
        USGS, SCEDC, NCEDC, ISC, EMSC, INGV, GeoNet, or the URL of another service
    timeout : int (SECONDS)
        How long the service may stay silent [default: 60]
    retries : int
        How many failures in a row are tried again [default: 5]
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    no_clean : bool
        Take every selected event as it is: leave out no stray or repeat, spread no rounding, and cut at
        no estimated magnitude of completeness. The commands convert, fetch and info never clean
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["poisson"],
    *,
    events: int = 10000,
    intensity: float | None = None,
    box: Iterable[float] = (0.0, 50.0, 0.0, 50.0),
    depths: Iterable[float] = (0.0, 20.0),
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Independent, uniform events: the null model of every analysis

    Parameters
    ----------
    events : int
        The number of events [default: 10000]
    intensity : float (PER_KM2)
        The mean number of events per km², for a random number of events
    box : Iterable[float] (W,E,S,N)
        The window, in km [default: 0,50,0,50]
    depths : Iterable[float] (TOP,BOTTOM)
        The top and the bottom, in km [default: 0,20]
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["lgcp"],
    *,
    azimuth: float = 140.0,
    zeta: float = 0.2,
    sigma: float = 1.5,
    kappa: float = 2.0,
    alpha: float = 1.0,
    cells: int = 4000000,
    events: int = 10000,
    intensity: float | None = None,
    box: Iterable[float] = (0.0, 50.0, 0.0, 50.0),
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Clustered, anisotropic epicentres: a log-Gaussian Cox process

    Parameters
    ----------
    azimuth : float (DEGREES)
        θ: the direction in which pairs are densest, in degrees clockwise from north [default: 140]
    zeta : float
        ζ: the correlation length across θ over that along it. 1 is isotropic [default: 0.2]
    sigma : float
        σ: the standard deviation of the log-intensity, which measures clustering [default: 1.5]
    kappa : float (KM)
        κ: the correlation length along θ [default: 2]
    alpha : float
        α: the smoothness of the field, up to 2. Small values make g nearly a power law [default: 1]
    cells : int
        The most cells in the field. Each takes up to 100 bytes [default: 4000000]
    events : int
        The number of events [default: 10000]
    intensity : float (PER_KM2)
        The mean number of events per km², for a random number of events
    box : Iterable[float] (W,E,S,N)
        The window, in km [default: 0,50,0,50]
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["planes"],
    *,
    dip: float | Iterable[float] = (60.0,),
    dip_direction: float | Iterable[float] = (45.0,),
    dip_spread: float = 0.0,
    strike_spread: float = 0.0,
    faults: int = 10,
    events_per_fault: int = 500,
    length: float = 20.0,
    width: float = 10.0,
    scatter: float = 0.1,
    background: int = 0,
    box: Iterable[float] = (0.0, 50.0, 0.0, 50.0),
    depths: Iterable[float] = (0.0, 20.0),
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Hypocentres on fault planes of known strike and dip.

    Several dips or dip directions make several families of faults. A single value serves them all.

    Parameters
    ----------
    dip : float | Iterable[float]
        The dip, from 0° to 90° [default: 60]
    dip_direction : float | Iterable[float]
        The way downhill, in degrees clockwise from north: the strike plus 90° [default: 45]
    dip_spread : float (DEGREES)
        The standard deviation of the faults' dips [default: 0]
    strike_spread : float (DEGREES)
        The standard deviation of the faults' strikes [default: 0]
    faults : int
        The number of faults in a family, up to a million [default: 10]
    events_per_fault : int
        The number of events on each fault [default: 500]
    length : float (KM)
        The side of a fault along its strike [default: 20]
    width : float (KM)
        The side of a fault down its dip [default: 10]
    scatter : float (KM)
        The standard deviation of the events' distances from their fault [default: 0.1]
    background : int
        Further events, uniform in the volume [default: 0]
    box : Iterable[float] (W,E,S,N)
        The window, in km [default: 0,50,0,50]
    depths : Iterable[float] (TOP,BOTTOM)
        The top and the bottom of the volume, in km [default: 0,20]
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["etas"],
    *,
    form: Literal["zhuang", "tapered", "ogata", "adaptive"] | None = None,
    a: float | None = None,
    k: float | None = None,
    c: float | None = None,
    alpha: float | None = None,
    p: float | None = None,
    d: float | None = None,
    q: float | None = None,
    gamma: float | None = None,
    omega: float | None = None,
    tau: float | None = None,
    rho: float | None = None,
    mu: float | None = None,
    min_mag: float | None = None,
    max_mag: float | None = None,
    parameters: Source | None = None,
    rate: float | None = None,
    years: float = 15.0,
    start: Time = "2000-01-01T00:00:00Z",
    b: float = 1.0,
    most_events: int = 5000000,
    box: Iterable[float] = (0.0, 500.0, 0.0, 500.0),
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Cascades of aftershocks, with each event's true parent: the ETAS model.

    An event m units above the least magnitude adds to the rate, t later and r km away, as its form
    says. All but Ogata's are forms that etas fits. The defaults of Ogata's are those of Zaliapin &
    Ben-Zion (2013). Events that fall outside the box are dropped, and trigger nothing.

    Parameters
    ----------
    form : Literal["zhuang", "tapered", "ogata", "adaptive"]
        The form of the triggering. By default that of the given parameters, or else Zhuang's
    a : float
        A: the mean offspring of an event of the least magnitude, or if tapered their growth with
        magnitude [default: zhuang 0.25, tapered 1.8]
    k : float
        K: the scale of the rate [default: tapered 0.007, ogata 0.007]
    c : float
        The delay of the decay in time, in days or in Ogata's form years [default: zhuang 0.01, tapered
        0.01, ogata 0.00001]
    alpha : float
        α: the growth of the offspring with magnitude, to base e or in Ogata's form 10 [default: zhuang
        1.5, ogata 1]
    p : float
        The exponent of the decay in time [default: zhuang 1.2, ogata 1.17]
    d : float (KM2)
        D: the square of the triggering distance [default: zhuang 1, tapered 1, ogata 30]
    q : float
        The exponent of the decay in distance [default: zhuang 1.7, ogata 1.7]
    gamma : float
        γ: the growth of the squared distance with magnitude [default: zhuang 1, tapered 1]
    omega : float
        ω: the exponent of the decay in time, less 1 [default: tapered -0.05]
    tau : float (DAYS)
        τ: the length of the taper [default: tapered 300]
    rho : float
        ρ: the exponent of the decay in distance, less 1 [default: tapered 0.7]
    mu : float
        μ: background events per km² and year [default: 0.003]
    min_mag : float
        The least magnitude [default: 3]
    max_mag : float
        The greatest magnitude. By default it keeps its distance from the least [default: zhuang 8,
        tapered 8, ogata 6.5, adaptive 8]
    parameters : Source
        Take the model and the least magnitude from a result.json, or from the nine parameters of the
        tapered form
    rate : float (PER_DAY)
        Background events per day in the whole box, in place of mu
    years : float (YEARS)
        The length of the catalogue [default: 15]
    start : Time
        Its first instant [default: 2000-01-01T00:00:00Z]
    b : float
        The slope of the Gutenberg-Richter law [default: 1]
    most_events : int
        Refuse a process that would pass this many events [default: 5000000]
    box : Iterable[float] (W,E,S,N)
        The window, in km [default: 0,500,0,500]
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["levy"],
    *,
    dimension: float = 1.2,
    min_step: float = 0.01,
    max_step: float = 100.0,
    events: int = 10000,
    location_error: float = 0.0,
    depth_error: float | None = None,
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """A Lévy flight: a fractal of known dimension

    Parameters
    ----------
    dimension : float (DELTA)
        The correlation dimension δ, which is the exponent of the steps: above 0 and below 2 [default:
        1.2]
    min_step : float (KM)
        The shortest step [default: 0.01]
    max_step : float (KM)
        The longest step [default: 100]
    events : int
        The number of events [default: 10000]
    location_error : float (KM)
        The standard error added to each coordinate of each event [default: 0]
    depth_error : float (KM)
        The standard error added to each depth. By default, the location error
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["sphere"],
    *,
    box: Iterable[float] = (-180.0, 180.0, -90.0, 90.0),
    depths: Iterable[float] = (0.0, 10.0),
    events: int = 10000,
    location_error: float = 0.0,
    depth_error: float | None = None,
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Uniform epicentres on the globe, or in a box of it

    Parameters
    ----------
    box : Iterable[float] (W,E,S,N)
        The window, in degrees [default: -180,180,-90,90]
    depths : Iterable[float] (TOP,BOTTOM)
        The top and the bottom, in km. They may be equal [default: 0,10]
    events : int
        The number of events [default: 10000]
    location_error : float (KM)
        The standard error added to each coordinate of each event [default: 0]
    depth_error : float (KM)
        The standard error added to each depth. By default, the location error
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """

@overload
def simulate(
    model: Literal["layer"],
    *,
    box: Iterable[float] = (0.0, 50.0, 0.0, 50.0),
    depths: Iterable[float] = (0.0, 10.0),
    events: int = 10000,
    location_error: float = 0.0,
    depth_error: float | None = None,
    to: Path | None = None,
    progress: Progress = None,
    **shared: Unpack[Running],
) -> Written:
    """Uniform hypocentres in a layer, or on a level plane, with location error

    Parameters
    ----------
    box : Iterable[float] (W,E,S,N)
        The window, in km [default: 0,50,0,50]
    depths : Iterable[float] (TOP,BOTTOM)
        The top and the bottom, in km. They may be equal [default: 0,10]
    events : int
        The number of events [default: 10000]
    location_error : float (KM)
        The standard error added to each coordinate of each event [default: 0]
    depth_error : float (KM)
        The standard error added to each depth. By default, the location error
    to : Path
        File for the events: .csv, .geojson, .xml (QuakeML) or .zmap
    progress : bool or function
        Whether to show progress, or a function of (stage, done, total) [default: on a terminal or in
        a notebook]

    Returns
    -------
    Written
        A `Catalogue`. It is written to a file only by `to` or `Catalogue.write`.
    """
