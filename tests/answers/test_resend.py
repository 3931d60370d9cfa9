from tests.invented import FRIDAY


def test_resend_sends_again_under_a_new_message_id_but_pending_mail_only_once(advisor, smtp):
    advisor.figures()
    advisor.add()
    advisor("resend Acme", status=2)
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    advisor(f"resend Acme --now {FRIDAY}")
    assert advisor.statuses() == ["sent"]
    advisor("resend Acme")
    assert len({mail["Message-ID"] for mail in smtp.messages}) == 2 and len(advisor.history()) == 1
