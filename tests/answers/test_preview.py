import re

from tests.invented import FRIDAY, SCENARIO_A
from tests.servers import parse


def test_preview_and_plan_draw_the_same_picture_and_neither_stores_nor_sends(advisor, smtp):
    advisor.figures()
    advisor.add()
    advisor(f"preview Acme --now {FRIDAY}")
    advisor(f"preview Acme --now {FRIDAY} --output mail.html")
    advisor(f"plan {SCENARIO_A} --incidence 500 --chart chart.svg")
    assert "up to 65" in parse((advisor.folder / "Acme-2022-02-07.eml").read_bytes())["Subject"]
    described = re.search(r'aria-label="([^"]+)"', (advisor.folder / "chart.svg").read_text())[1]
    assert f'alt="{described}"' in (advisor.folder / "mail.html").read_text()
    assert advisor.history() == smtp.raw == []
