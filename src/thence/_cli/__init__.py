"""The command line: each command calls one verb of the API, and shows its result."""

import sys

import click

from thence import __version__
from thence._cli.auditing import diff, explain, history
from thence._cli.publishing import publish
from thence._cli.reading import export, query
from thence._cli.reasoning import convert, entails, plan, reason
from thence._cli.serving import serve
from thence._cli.startup import start_lean
from thence._cli.terminal import fitted, inert, reporting
from thence._cli.validating import validate
from thence._cli.verifying import verify
from thence.errors import ThenceError

_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> object:
        try:
            with reporting():
                return super().invoke(ctx)
        except KeyboardInterrupt:  # Click would exit with 1, which says that the answer is no.
            sys.exit(_INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[
        reason,
        entails,
        plan,
        convert,
        query,
        export,
        validate,
        explain,
        history,
        diff,
        verify,
        serve,
        publish,
    ],
)
@click.version_option(__version__, message="thence %(version)s", help="Show the version.")
def app() -> None:
    """OWL 2 RL and SWRL reasoning: scheduled, incremental and auditable.

    Exit status: 0 done, 1 the answer is no, 2 bad usage or input, 3 inconsistent, 4 a limit was
    reached or a service failed.
    """


def main() -> None:
    start_lean()
    try:
        app(prog_name="thence")
    except ThenceError as error:
        print(fitted(f"error: {inert(str(error))}", sys.stderr), file=sys.stderr)
        sys.exit(error.exit_status)
    except MemoryError:
        print("error: out of memory; --memory makes the engine spill to disk", file=sys.stderr)
        sys.exit(ThenceError.exit_status)
