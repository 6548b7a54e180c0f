"""`headway up`."""

import time
from contextlib import suppress
from typing import Annotated

from typer import Argument

from headway.cli import options
from headway.cli.terminal import tell, tell_if_unstable
from headway.errors import InputError


def up(
    config: Annotated[str, Argument(help="The car's YAML file; config/cars/example.yaml shows one.")],
    assignments: options.Assignments = None,
) -> None:
    """Start and supervise the live stack on the devices that CONFIG names, until Ctrl-C."""
    from headway.files.yaml_file import read_yaml
    from headway.nodes.supervisor import Supervisor
    from headway.parameters.overrides import overridden, parse_assignments
    from headway.parameters.schema import validate
    from headway.parameters.stack import StackConfig
    from headway.resources import locate

    def tell_with_time(news: str) -> None:
        tell(f"{time.strftime('%H:%M:%S')} {news}")

    path = locate("car", config)
    document = overridden(read_yaml(path), parse_assignments(assignments or ()))
    settings = validate(StackConfig, document, str(path), path.parent)
    if "set_speed" not in settings.model_fields_set:
        raise InputError(f"{path}: give a set_speed; a real car must not make for a default one")
    with suppress(KeyboardInterrupt), Supervisor(settings, tell_with_time) as supervisor:
        tell_if_unstable(settings)
        tell_with_time(f"up as /{settings.namespace}, law {settings.controller}; the cruise button engages")
        while True:
            time.sleep(0.2)
            supervisor.check()
    tell_with_time("stopped")
