"""`python -m tests.macro_stubs` writes advisor/words/macros.pyi, so that mypy checks each call of a macro."""

from pathlib import Path

from advisor.words.rendering import environment

ROOT = Path(__file__).parent.parent
HEAD = """# Written by `make lint` from templates/sentences.
from collections.abc import Callable

from advisor.words.language import Language

class Macros:
    speech: Language
    overrides: str
    def __init__(self, code: str, overrides: str) -> None: ...
"""


def macros_in(topic):
    """Each one's arguments, by name."""
    module = environment("en").get_template(f"sentences/{topic}.txt").module
    return {name: macro.arguments for name, macro in vars(module).items() if hasattr(macro, "arguments")}


def stub():
    topics = sorted(file.stem for file in ROOT.glob("templates/sentences/*.txt"))
    lines = [HEAD, *(f"    {topic}: _{topic}" for topic in topics)]
    for topic in topics:
        lines += ["", f"class _{topic}:", "    def macro_for(self, value: str) -> Callable[..., str]: ..."]
        lines.append("    def has_own(self, name: str) -> bool: ...")
        for name, arguments in macros_in(topic).items():
            lines.append(
                f"    def {name}(self, {''.join(f'{argument}: object, ' for argument in arguments)}/) -> str: ..."
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (ROOT / "advisor/words/macros.pyi").write_text(stub(), encoding="utf-8")
