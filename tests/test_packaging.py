"""pyproject.toml lists packages and data files by hand. These tests compare the lists with the folders."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]


def test_every_folder_with_code_is_a_listed_package():
    found = {
        ".".join([package, *file.parent.relative_to(ROOT / folder).parts])
        for package, folder in SETUPTOOLS["package-dir"].items()
        for file in (ROOT / folder).rglob("*.py")
    }
    assert sorted(SETUPTOOLS["packages"]) == sorted(found)


def test_every_data_file_is_shipped():
    for package, folder in SETUPTOOLS["package-dir"].items():
        patterns = SETUPTOOLS["package-data"].get(package, [])
        shipped = {file for pattern in patterns for file in (ROOT / folder).glob(pattern)}
        data = {file for file in (ROOT / folder).rglob("*.*") if file.suffix not in (".py", ".pyc", ".pyi")}
        assert data <= shipped
