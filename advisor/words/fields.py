"""What each field is called and how it is explained: in --help, on forms, and as a spreadsheet's header."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# Where a field applies. These are the headings in --help and in the manual.
GROUPS = EVERY_SITE, EVERYDAY, WAVE, MAIL = ("Every site", "Everyday illness", "A wave", "The mail")


class FieldLabel(NamedTuple):
    label: str
    explanation: str
    also: str = ""  # further headers that mean this field, besides its name and its label in each language
    group: str = EVERY_SITE


FIELDS = {
    "name": FieldLabel("Name", "What the organization or site is called.", "organization organisation firma company"),
    "email": FieldLabel(
        "Email",
        "Who gets the weekly mail.",
        "emails mail emailaddress emailaddresses recipients empfaenger emailadresse emailadressen "
        "contactemail contactmail kontaktemail kontaktmail manageremail",
        group=MAIL,
    ),
    "region": FieldLabel(
        "Region",
        "A German district or state, a US state, or a country, by name or key. "
        "Several, with weights: Dresden=0.7; Meißen=0.3",
        "regions regionen district landkreis kreis",
    ),
    "source": FieldLabel("Source", "Which disease's figures to follow.", "datenquelle"),
    "employees": FieldLabel(
        "Employees",
        "People who regularly work on the site.",
        "staff headcount mitarbeiter mitarbeitende mitarbeiterzahl angestellte",
    ),
    "vaccinated": FieldLabel(
        "Vaccinated",
        "The share of staff with current vaccine protection, such as 0.5 or 50%.",
        "impfquote",
    ),
    "test_interval": FieldLabel(
        "Days between tests",
        "3.5 is twice a week. Without regular tests use 14, by when symptoms show.",
        "testintervall testabstand",
    ),
    "home_productivity": FieldLabel(
        "Productivity at home",
        "Work done at home, compared with on site. 0.8 is a fifth less.",
        "homeofficeproduktivitaet produktivitaethomeoffice produktivitaetimhomeoffice produktivitaet",
    ),
    "contacts": FieldLabel(
        "Contacts",
        "Close contacts for each person and day: a number, or low or high, which suit about 100 people.",
    ),
    "beta": FieldLabel(
        "Infectiousness",
        "The chance that one contact infects an unvaccinated person: a number, delta or omicron. "
        "Empty: as the source's disease.",
        "uebertragungsrate variante",
    ),
    "vaccine_effect": FieldLabel(
        "Vaccine effect", "The share of infections that vaccination prevents.", "impfwirksamkeit impfschutz"
    ),
    "min_occupancy": FieldLabel(
        "Minimum occupancy",
        "The share of staff that is needed on site each day. People take turns to fill it.",
        "minbelegung",
    ),
    "max_occupancy": FieldLabel(
        "Maximum occupancy", "The share of staff that the site has room for.", "maxbelegung maximalbelegung"
    ),
    "risk_floor": FieldLabel(
        "Risk floor", "Below this incidence, more people may come than the background risk alone allows.", group=WAVE
    ),
    "risk_ceiling": FieldLabel(
        "Risk ceiling", "Above this incidence, fewer people should come. none switches it off.", group=WAVE
    ),
    "method": FieldLabel(
        "Method",
        "paper follows the published model; refined is closer to simulated outbreaks; "
        "endemic is for everyday illness without mass tests.",
    ),
    "test_sensitivity": FieldLabel("Test sensitivity", "The share of infections that one test finds."),
    "regional_vaccinated": FieldLabel(
        "Vaccinated in the region",
        "If you know it, the incidence is adjusted for how your staff differ from the region.",
    ),
    "visitor_contacts": FieldLabel(
        "Visitor contacts", "Close contacts with visitors on a working day, all staff together."
    ),
    "send_day": FieldLabel("Send day", "The weekday on which the mail goes out.", "wochentag sendetag", group=MAIL),
    "send_time": FieldLabel("Send time", "The time of day, such as 08:00.", "uhrzeit sendezeit", group=MAIL),
    "timezone": FieldLabel("Time zone", "Such as Europe/Berlin. If it is empty, that of the place.", group=MAIL),
    "language": FieldLabel("Language", "Of the mail: en or de.", group=MAIL),
    "notify": FieldLabel(
        "Notify", "always mails each week; changes only when the advice changes or figures are missing.", group=MAIL
    ),
    "paused": FieldLabel("Paused", "A paused organization gets no advice.", group=MAIL),
    "air_changes": FieldLabel(
        "Air changes",
        "An hour, air cleaners included: a number, or poor (0.5), usual (2) or good (6).",
        "air ventilation luft lueftung",
    ),
    "masks": FieldLabel("Masks", "The share of staff who wear one.", "maskenquote"),
    "stay_home_when_ill": FieldLabel(
        "Staying home with symptoms",
        "The share of those with symptoms and no sick note who stay off site.",
        group=EVERYDAY,
    ),
    "sick_day_limit": FieldLabel(
        "Sick-day limit",
        "The sick days a week, for every 100 staff, that illness caught at work may cost. none switches it off.",
        group=EVERYDAY,
    ),
    "mixing": FieldLabel("Mixing", "The share of contacts that take no heed of departments."),
    "department": FieldLabel(
        "Department",
        "A part of the staff, as in: Production; employees=30; min_occupancy=100%. It may also have its own "
        "contacts, home_productivity, max_occupancy, usual_days, vaccinated and test_interval.",
        "departments abteilungen bereich",
    ),
    "usual_days": FieldLabel(
        "Usual days on site",
        "How many of the five working days a person is on site in an ordinary week.",
        "daysonsite officedays praesenztage buerotage tagevorort "
        "officedaysperweek daysonsiteperweek daysinoffice daysintheoffice daysinofficeperweek onsitedays "
        "onsitedaysperweek buerotageprowoche praesenztageprowoche tageimbuero",
    ),
    "steps": FieldLabel(
        "Steps",
        "What the site is willing to do when illness is high, in its own order: any of stay_home, hands, air, "
        "contacts, masks and home_day, or none.",
        "massnahmen",
        group=EVERYDAY,
    ),
    "caution": FieldLabel("Caution", "How early steps begin: careful, normal or relaxed.", group=EVERYDAY),
    "overview_email": FieldLabel(
        "Overview email",
        "Who gets one mail a week about all the sites that name this address.",
        "overview overviewemails uebersicht uebersichtsmail",
        group=MAIL,
    ),
    "closed_days": FieldLabel(
        "Closed days",
        "Dates and spans, such as 2026-12-24 to 2027-01-01; 2027-05-07. "
        "Without years, as in 12-24 to 01-01, they come back each year.",
        "closed closures geschlossen betriebsferien betriebsurlaub",
    ),
    "holiday_region": FieldLabel(
        "Holiday region",
        "The region whose public holidays the site has, such as ES-CT. If empty, it follows from the place.",
    ),
    "infection_limit": FieldLabel(
        "Infection limit",
        "In a wave, the most infections a week that you accept for every 100 staff, such as 0.25. "
        "With none, work is kept no riskier than everyday life.",
        "infektionslimit maxinfections",
        group=WAVE,
    ),
    "working_week": FieldLabel(
        "Working week",
        "The days on which the site works, such as Mon-Fri, Sun-Thu, Mon-Sat or daily.",
        "workingdays workdays workweek opendays openingdays daysopen operatingdays arbeitstage oeffnungstage "
        "betriebstage",
    ),
    "works_on_holidays": FieldLabel(
        "Works on public holidays",
        "With yes, a public holiday is a working day like any other.",
        "openonholidays openonpublicholidays feiertagsarbeit arbeitanfeiertagen anfeiertagengeoeffnet",
    ),
    "channel": FieldLabel(
        "Chat channel",
        "The name of a channel in the settings. The staff then see each change there, without the manager’s approval.",
        group=MAIL,
    ),
}

# Further headers that mean the same as a field's own label.
SYNONYMS = {
    "low": "niedrig gering wenig",
    "high": "hoch viel",
    "omicron": "omikron",
    "none": "keine kein off inf infinity unlimited null",
    "paper": "studie",
    "refined": "verfeinert",
    "endemic": "endemisch",
    "everyday": "alltag",
    "pandemic": "pandemie",
    "office": "buero buro inoffice officebased imbuero",
    "onsite": "vorort praesenz",
    "stay_home": "stayathome stayinghome zuhausebleiben",
    "hands": "handhygiene haende handehygiene haendehygiene",
    "air": "airing ventilation luft lueften luften",
    "contacts": "fewercontacts kontakte wenigerkontakte",
    "masks": "mask masken maske",
    "home_day": "homeoffice homeofficetag",
    "careful": "cautious vorsichtig",
    "relaxed": "gelassen entspannt",
    "poor": "bad schlecht",
    "usual": "normal ueblich ublich",
    "good": "gut",
    "influenza": "flu grippe",
    "covid": "covid19 corona",
    "other": "others colds sonstige andere erkaeltungen",
    "monday": "mon mo montag",
    "tuesday": "tue tues tu di dienstag",
    "wednesday": "wed we mi mittwoch",
    "thursday": "thu thur thurs th do donnerstag",
    "friday": "fri fr freitag",
    "saturday": "sat sa samstag sonnabend",
    "sunday": "sun su so sonntag",
    "en": "english englisch engb enus",
    "de": "german deutsch dede",
    "always": "weekly everyweek immer woechentlich jedewoche",
    "changes": "change onlyonchanges aenderungen aenderung nurbeiaenderungen",
    "yes": "true y 1 x ja j wahr",
    "no": "false n 0 nein falsch",
}


PRESET = FieldLabel(
    "Preset",
    "Fills the fields that are not given: office, hybrid, onsite, pandemic or paper.",
    "voreinstellung workmodel workingmodel workmode worktype workarrangement workpattern kindofwork typeofwork "
    "arbeitsmodell arbeitsform artderarbeit",
)


def steps_as_text(week: Mapping[str, Any]) -> str | None:
    """Return the steps taken in a week's JSON, in the format of the profile's field `steps`."""
    if week["steps"] is None:
        return None
    return ",".join(step["name"] for step in week["steps"] if step["taken"]) or "none"
