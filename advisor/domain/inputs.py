"""The inputs of a week's advice apart from its figure's value, to tell what has changed since an earlier week."""

from typing import NamedTuple

from advisor.domain.figure import Figure
from advisor.model.profile import Profile


class Inputs(NamedTuple):
    profile: Profile
    region: str
    figure: Figure

    def has_another_profile_than(self, earlier: "Inputs") -> bool:
        """Return whether the site's profile, place or choice of source differs."""
        return self._chosen_by_the_site != earlier._chosen_by_the_site

    def has_other_source_settings_than(self, earlier: "Inputs") -> bool:
        """Return whether the source's settings differ, or a fallback source has brought another β or multiplier."""
        now, then = self.figure, earlier.figure
        if self._chosen_source != earlier._chosen_source:
            return False
        if now.source == then.source and then.settings_fingerprint not in ("", now.settings_fingerprint):
            return True
        uses_its_beta = self._own_beta is None and earlier._own_beta is None
        return now.multiplier != then.multiplier or (uses_its_beta and now.beta != then.beta)

    @property
    def _chosen_by_the_site(self) -> tuple[object, ...]:
        return self.profile.with_value("beta", self._own_beta), self.region, self._chosen_source

    @property
    def _chosen_source(self) -> str:
        return self.figure.fallback_for or self.figure.source

    @property
    def _own_beta(self) -> float | None:
        return None if self.profile.beta == self.figure.beta else self.profile.beta
