"""The page that says what happened in one session."""

from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from bci_app.report.drawing import INK, LINE, OTHER, TARGET, WIDE, embed
from bci_app.report.online import Online
from bci_app.report.page import render

MOST_LISTED = 500  # selections


def session_page(session: Online) -> str:
    pictures = {}
    if session.goals:
        pictures["paths"] = embed(WIDE, draw_paths, session)
    elif session.selections:
        pictures["selections"] = embed((WIDE[0], 2.6), draw_selections, session)
    return render(
        "session.html",
        title="Session report",
        recordings=[session],
        simulated=session.simulated,
        session=session,
        figures=session.figures(),
        most_listed=MOST_LISTED,
        pictures=pictures,
    )


def draw_selections(figure: Figure, session: Online) -> None:
    axes = figure.subplots()
    numbered = list(enumerate(session.selections, 1))
    wrong = [(number, each.seconds) for number, each in numbered if each.target and not each.right]
    axes.bar([number for number, _ in numbered], [each.seconds for _, each in numbered], color=OTHER)
    if wrong:
        axes.bar(*zip(*wrong, strict=True), color="white", edgecolor=TARGET, hatch="////", label="Wrong")
        figure.legend(loc="outside upper right")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="Selection", ylabel="Seconds")
    axes.grid(axis="y")


def draw_paths(figure: Figure, session: Online) -> None:
    axes = figure.subplots()
    for number, result in enumerate(session.goals, 1):
        axes.plot(
            *zip(*result.path, strict=True), "-" if result.reached else "--", color=OTHER, linewidth=1.2
        )
        axes.add_patch(Circle(result.goal, result.size / 2, fill=False, color=TARGET, linewidth=1.5))
        axes.annotate(str(number), result.goal, (9, 9), textcoords="offset points", color=INK)
    axes.plot(*session.goals[0].path[0], "o", color=INK, markersize=4)
    width, height = session.goals[0].area
    axes.set(xlim=(0, width), ylim=(height, 0), aspect="equal", xlabel="Pixels")
    axes.spines[:].set(visible=True, color=LINE)
