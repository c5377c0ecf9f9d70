from typing import Annotated

from typer import Context, Exit, Option

from bci_app.cli.output import say


def home(
    context: Context, version: Annotated[bool, Option("--version", help="Show the version and exit.")] = False
) -> None:
    if version:
        from importlib import metadata

        print(f"bci-app {metadata.version('bci-app')}")
        raise Exit
    if context.invoked_subcommand:
        return
    from bci_app.ui import platform as display

    if display.platform() in (None, "offscreen"):
        say("There is no display for the home window. These commands work in the terminal.\n")
        print(context.get_help())
        return
    display.check_libraries()
    from bci_app.ui.application import application
    from bci_app.ui.home.window import Home

    application()
    Home().run()
