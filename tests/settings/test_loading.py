import pytest

from advisor.settings.loading import load_settings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[mail\n", "broken TOML: Expected ']' at the end of a table declaration (at line 1"),
        ('[mail]\nsendr = "a@example.org"', "mail.sendr: unknown setting; did you mean sender?"),
        ('operator = "a@example.org"', "did you mean mail.operator?"),
        ('[mail]\ndatabase = "sqlite:///a.db"', "database, above the first [section]"),
        ('[mail]\nurl = "smtp://me:hunter2/x@host"', "mail.url: must look like"),
        ('[mail]\nurl = "imap://me:hunter2@host"', "mail.url: must look like"),
        ('[mail]\nsender = "nobody"', "mail.sender: must be one mail address"),
        ('database = "mysql://me:hunter2@host/x"', "database: must look like"),
        ('mail = "x"', "must be a section"),
        ("[sources.rki]\nmultiplier = 0", "sources.rki.multiplier: must be a number from 0.001"),
        ("[sources.rki]\nmultiplier = nan", "sources.rki.multiplier"),
        ('[sources.rki]\nfallback = "saxoni"', "try saxony"),
        ('[sources.rki]\nsheet = "a"', 'only a source of kind = "table"'),
        ('[sources.own]\nurl = "a.csv"', "sources.own: needs a kind"),
        ('[sources.own]\nkind = "table"', "needs a url"),
        ('[sources.own]\nkind = "table"\nurl = "a"\npopulation = 250.000', "write 250000"),
        ("a = " + "[" * 5000, "broken TOML"),
    ],
    ids=lambda value: value[:40],
)
def test_a_wrong_setting_is_named_with_its_place_and_without_its_password(advisor, text, said):
    advisor.write("advisor.toml", text)
    message = advisor("status", status=2).stderr
    assert said in message and "hunter2" not in message and len(message.splitlines()) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_with_typed_numbers_reads_like_a_clean_one(advisor, encoding):
    text = '[Sources.Own]\r\nKind = "Table"\r\nurl = "Fälle.csv"\r\npopulation = "556.227"\r\nmultiplier = "2,5"\r\n'
    own = load_settings(advisor.write("advisor.toml", text.encode(encoding))).sources["own"]
    assert (own.url, own.population, own.multiplier) == (str(advisor.folder / "Fälle.csv"), 556_227, 2.5)


def test_the_environment_names_the_file_and_overrides_it_and_paths_start_at_the_file(advisor, monkeypatch):
    monkeypatch.chdir("/")
    monkeypatch.setenv("ADVISOR_CONFIG", str(advisor.config))
    monkeypatch.setenv("ADVISOR_MAIL__URL", "file:out")
    monkeypatch.setenv("ADVISOR_SOURCES__RKI__MULTIPLIER", "3")
    settings = load_settings()
    assert (settings.mail.folder, settings.database) == (
        advisor.folder / "out",
        f"sqlite:///{advisor.folder}/advisor.db",
    )
    assert (settings.sources["rki"].url, settings.sources["rki"].multiplier) == (str(advisor.folder / "rki.csv"), 3)
    monkeypatch.setenv("ADVISOR_MAIL_URL", "file:out")
    assert "ADVISOR_MAIL_URL: unknown setting; did you mean mail.url?" in advisor("status", status=2).stderr


def test_without_a_file_the_database_and_mail_are_in_the_users_data_folder(tmp_path):
    assert load_settings().mail.folder == tmp_path / "XDG_DATA_HOME/occupancy-advisor/mail"
