"""Where the console listens."""

from headway.parameters.devices import Address
from headway.parameters.schema import Section, setting


class Console(Section):
    listen: Address = setting("127.0.0.1:8642", "Beyond loopback, every request needs the token")
    token: str = setting(
        "",
        "By default a new one at each start; it is never recorded",
        pattern=r"^([\w-]{16,128})?$",
        repr=False,
    )
