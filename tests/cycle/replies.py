"""Refusals in the words of real servers. {address} and {domain} stand for the recipient's."""

OUR_QUOTA = [
    ("mail", "550 5.4.5 Daily sending quota exceeded"),
    ("mail", "451 4.7.1 Please try again later"),
    ("mail", "421 4.3.2 Service not available"),
    ("rcpt", "450 4.7.1 <{address}>: Recipient address rejected: Rate limit reached"),
    ("rcpt", "452 4.3.1 Insufficient system storage"),
    ("rcpt", "550 Domain example.net has exceeded the max emails per hour (200/200 (100%)) allowed"),
    ("data", "550 5.4.5 Daily user sending limit exceeded"),
    ("data", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
    ("data", "454 Throttling failure: Maximum sending rate exceeded"),
]
NAMES_THE_MAIL = [
    ("rcpt", "550 5.1.1 The email account that you tried to reach does not exist"),
    ("rcpt", "550 5.1.1 <{address}>: Recipient address rejected: User unknown in relay recipient table"),
    ("rcpt", "552 5.2.2 The recipient's inbox is over quota"),
    ("rcpt", "550 Mailbox is full / Blocks limit exceeded"),
    ("rcpt", "552 Mailbox quota exceeded"),
    ("data", "552 5.3.4 Message size exceeds fixed limit"),
    ("data", "552 Message size exceeds fixed limit"),
]
NAMES_THE_RECIPIENT_FOR_NOW = [
    ("rcpt", "450 4.1.2 <{address}>: Recipient address rejected: Domain not found"),
    ("rcpt", "452 4.2.2 The email account that you tried to reach is over quota"),
    ("rcpt", "550 5.4.1 [{address}]: Recipient address rejected"),
    ("rcpt", "450 Mailbox busy"),
    ("rcpt", "451 4.7.1 Greylisting in action for {domain}, please come back later"),
]
UNCLEAR_FOR_GOOD = [
    ("rcpt", "550 5.7.1 Access denied"),
    ("rcpt", "550 Den kennen wir nicht"),
    ("data", "554 5.7.1"),
    ("data", "550 5.6.0 Message rejected"),
    ("data", "550 5.1.1 Message content rejected"),
    ("data", "554 5.7.1 This looks like spam"),
    ("data", "550 5.7.26 Unauthenticated email from example.org is not accepted due to domain's DMARC policy"),
    ("data", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception"),
    ("data", "554 Message rejected: Email address is not verified: {address}"),
]
UNCLEAR_FOR_NOW = [
    ("rcpt", "451 4.3.0 <{address}>: Temporary lookup failure"),
    ("rcpt", "554 5.7.1 <{address}>: Relay access denied"),
    ("rcpt", "530 5.7.0 Authentication required"),
    ("rcpt", "504 5.5.2 <localhost>: Helo command rejected: need fully-qualified hostname"),
    ("rcpt", "550 5.1.0 <advisor@example.org>: Sender address rejected: User unknown"),
    ("rcpt", "550 5.1.1 <advisor@example.org>: Sender address rejected"),
    ("data", "550 5.1.1 Sender address rejected: not owned by user"),
    ("rcpt", "450 4.1.8 <advisor@example.org>: Sender address rejected: Domain not found"),
    ("rcpt", "421 4.7.0 Try again later, closing connection"),
    ("data", "451 4.7.1 Try again later"),
]
TOO_FAST = [
    ("rcpt", "550 5.2.1 The user you are trying to contact is receiving mail at a rate that prevents delivery"),
    ("rcpt", "550 5.2.1 The user you are trying to contact is receiving email too quickly"),
]
UNCLEAR = NAMES_THE_RECIPIENT_FOR_NOW + UNCLEAR_FOR_GOOD + UNCLEAR_FOR_NOW
OF_SOME_MAIL = NAMES_THE_MAIL + UNCLEAR + TOO_FAST


def reply_to(address, reply):
    return reply.format(address=address, domain=address.rpartition("@")[2])
