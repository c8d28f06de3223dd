"""`kinecog freezing` and `kinecog monitor`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli import wearable_options as flags
from app.cli.root import AsJson, Audience

Model = Annotated[
    Path | None,
    typer.Option(help="A freezing model exported from the models page; else the shipped one."),
]
COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def freezing(
    file: Annotated[Path, typer.Argument(help="Accelerometer samples: text, CSV or Excel.")],
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    placement: flags.Where = None,
    side: flags.Side = None,
    subject: flags.Who = None,
    columns: flags.Columns = None,
    model: Model = None,
    as_json: AsJson = False,
) -> None:
    """Find freezing of gait in a recording of any length."""
    from app.cli.freezing_output import print_result
    from app.cli.progress_bar import progress_bar
    from app.workflows.files.freezing_file import screen_file

    mapping = flags.mapping_from(rate, unit, placement, side, subject, columns)
    with progress_bar("Looking for freezes") as on_progress:
        result = screen_file(file, mapping, model, on_progress)
    print_result(result, file.name, as_json)


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def monitor(
    source: Annotated[
        str,
        typer.Argument(
            help="A file to replay, or a broker and topic: mqtt://127.0.0.1:1883/kinecog/ankle."
        ),
    ],
    speed: Annotated[
        float, typer.Option(min=0.1, max=100_000, help="Of a replay, times real time.")
    ] = 1.0,
    tempo: Annotated[int, typer.Option(min=40, max=160, help="Of the cue, beats a minute.")] = 90,
    duration: Annotated[
        float | None, typer.Option(min=0, help="Stop after this many seconds of samples.")
    ] = None,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    placement: flags.Where = None,
    side: flags.Side = None,
    subject: flags.Who = None,
    columns: flags.Columns = None,
    model: Model = None,
    as_json: AsJson = False,
) -> None:
    """Watch a stream for freezing of gait, and sound a beat during a freeze. Ctrl+C ends it."""
    from contextlib import closing

    from app.cli.freezing_output import print_result, watch
    from app.scoring.freezing.model_files import open_model
    from app.workflows.files.freezing_file import FreezingResult, Samples
    from app.workflows.monitor.monitor import Monitor
    from app.workflows.monitor.mqtt import Address, MqttStream
    from app.workflows.monitor.streams import Replay

    mapping = flags.mapping_from(rate, unit, placement, side, subject, columns)
    samples = None if "://" in source else Samples.of_file(Path(source), mapping)
    card, networks = open_model(model, simulated=bool(samples and samples.origin.simulated))
    stream = Replay(samples, speed) if samples else MqttStream(Address.parse(source), mapping)
    with closing(Monitor(stream, networks, tempo)) as watched:
        watch(watched, duration)
    print_result(FreezingResult.of(watched.finish(), card, stream.origin), source, as_json)
