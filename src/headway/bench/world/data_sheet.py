"""What a stack on the bench is told of its sensors: what a data sheet would say, and never a draw."""

from collections.abc import Mapping

from headway.parameters.stack import StackConfig

DataSheet = Mapping[str, Mapping[str, float]]
"""Keys of a configuration, by section."""

NOMINAL: DataSheet = {
    "camera": {
        "latency": 0.0,
        "period": 0.1,
        "range_noise": 1.1,
        "range_noise_share": 0.0,
        "rate_noise": 0.96,
        "lateral_noise": 0.2,
        "bearing_noise": 0.0,
        "rate_lag": 0.0,
        "scale_spread": 0.0,
        "range_drift": 0.0,
        "rate_drift": 0.0,
        "rate_drift_share": 0.0,
    },
    "lidar": {"latency": 0.0, "range_noise": 1.1, "lateral_noise": 0.2},
}


def told(config: StackConfig, sheet: DataSheet) -> StackConfig:
    """The configuration with the sheet's figures, but for the keys that its author has set."""
    sections = {}
    for name, figures in sheet.items():
        section = getattr(config, name)
        unset = {key: value for key, value in figures.items() if key not in section.model_fields_set}
        sections[name] = section.model_copy(update=unset)
    return config.model_copy(update=sections)
