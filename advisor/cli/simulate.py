"""`advisor simulate`."""

from dataclasses import asdict
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import print_json, print_warnings


@click.command()
@options.preset
@options.profile
@click.option("--incidence", metavar="PARTS", help='Under endemic, the mix of diseases: "influenza=2000; other=6800".')
@click.option("--present", required=True, metavar="VALUE", help="People on site each day.")
@click.option("--outbreaks", default="10000", show_default=True, metavar="VALUE", help="How many to play.")
@options.seed
@options.decimal
@options.as_json
def simulate(present: str, outbreaks: str, seed: int, as_json: bool, **flags: Any) -> None:
    """Play outbreaks among simulated people.

    Example: advisor simulate --employees 100 --test-interval 7 --beta delta --present 65
    """
    from advisor.domain.organization import profile_with
    from advisor.intake.fields import read_profile, stated_marks
    from advisor.intake.presets import chosen_preset
    from advisor.intake.values import read_in, read_incidence
    from advisor.model import simulation
    from advisor.model.allowed_values import AllowedValues
    from advisor.model.profile import DEFAULTS
    from advisor.model.profile_warnings import profile_warnings

    given = options.given(flags)
    preset = chosen_preset(given.get("preset"), options.service().settings.preset)
    profile = profile_with(
        read_profile(given, stated_marks(given), preset=preset), preset.beta if preset else DEFAULTS["beta"]
    )
    parts = read_incidence(given["incidence"], flags["decimal"]) if given.get("incidence") else None
    print_warnings(profile_warnings(profile))
    people = read_in(AllowedValues((0, profile.employees), whole=True), "present", present, flags["decimal"])
    count = read_in(simulation.OUTBREAKS, "outbreaks", outbreaks, flags["decimal"])
    result = simulation.simulate(
        profile, people, outbreaks=count, seed=seed, parts=parts if isinstance(parts, dict) else None
    )
    if as_json:
        print_json(asdict(result) | {"present": people, "seed": seed})
    else:
        click.echo(
            f"Risk ratio {result.risk_ratio:.3f} ± {result.standard_error:.3f} (standard error), "
            f"from {count:,} outbreaks."
        )
        click.echo(
            "It counts the infections on site that follow from one case caught outside. 1 is the background risk."
        )


COMMANDS = [simulate]
