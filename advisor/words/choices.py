"""How the pages ask for a field: in a manager's words, and with choices where a number would mean little."""

# A question and its help, where a field's own label and explanation are in the model's language.
QUESTIONS = {
    "name": ("Organization or site", "The name that the mail shows."),
    "incidence": (
        "Or an incidence to try",
        "New cases per 100,000 people in 7 days. It is used while the region is empty.",
    ),
    "regional_vaccinated": (
        "Vaccinated in the region",
        "If you know it, the figures are adjusted for how your staff differ from the region.",
    ),
    "region": (
        "Where is the site?",
        "Start typing your German district or city, your US state or your country, and pick it from the list.",
    ),
    "source": ("Figures", "Which disease to follow."),
    "employees": ("How many people work here?", "All who regularly come to this site. An estimate is enough."),
    "contacts": (
        "How closely do they work together?",
        "Close contacts, such as a talk or a shared desk, for one person on a full day.",
    ),
    "min_occupancy": (
        "How many must be on site?",
        "The share that is needed each day. People take turns to fill it. "
        "For those who can never work from home, add a department with 0% productivity at home.",
    ),
    "home_productivity": ("How well does working from home work?", "100% is as well as on site."),
    "air_changes": (
        "How is the air?",
        "Good air is changed 6 times an hour, usual air twice, and poor air once in two hours.",
    ),
    "vaccinated": ("Vaccinated", "The share of staff with current protection. An estimate is enough."),
    "test_interval": ("Regular tests", "How often everybody takes a test."),
    "sick_day_limit": (
        "Your limit on sick days",
        "How many a week you accept from illness caught at work, for every 100 staff. "
        "A lower limit keeps more people at home.",
    ),
    "infection_limit": (
        "How much risk do you accept?",
        "A limit follows the wave from week to week. We suggest 0.25, which for 100 people is one infection in four "
        "weeks. Either answer is a policy, not a finding.",
    ),
    "beta": (
        "Infectiousness",
        "The chance that one contact infects an unvaccinated person, such as 1%. Empty: as is usual for the disease.",
    ),
    "risk_floor": ("Risk floor", "Below this incidence, work may be somewhat riskier than everyday life."),
    "method": ("Method", "How infections at work are estimated."),
    "usual_days": (
        "How many days a week is each person on site?",
        "In an ordinary week, from 0.5 to 5. An average is enough.",
    ),
    "visitor_contacts": (
        "How many close contacts with customers or visitors?",
        "On a working day, all staff together. 0 if there are none.",
    ),
    "steps": (
        "What are you willing to do?",
        "When illness is high, we ask for as many of these as are needed, from the top.",
    ),
    "caution": ("When should steps begin?", "“Your last year” compares the three."),
    "language": ("Language", "Of the weekly mail."),
    "notify": ("How often", "A week without a current figure is always mailed."),
}

# By field: each value as it is sent, and its name.
CHOICES = {
    "contacts": {
        "5": "Mostly apart (5 contacts)",
        "10": "Shared offices (10 contacts)",
        "15": "Open plan (15 contacts)",
        "25": "Care, teaching (25 contacts)",
    },
    "air_changes": {
        "0.5": "Poor: windows mostly shut",
        "2": "Usual: aired now and then",
        "6": "Good: ventilation or air cleaners",
    },
    "test_interval": {"14": "none", "7": "weekly", "3.5": "twice a week", "1": "daily"},
}

# The words that fields hold, as a page shows them. Typed in either language, they are read back.
VALUES = {
    "low": "low",
    "high": "high",
    "none": "none",
    "poor": "poor",
    "usual": "usual",
    "good": "good",
    "delta": "Delta",
    "omicron": "Omicron",
    "paper": "paper",
    "refined": "refined",
    "endemic": "endemic",
    "everyday": "everyday",
    "pandemic": "pandemic",
    "office": "office",
    "hybrid": "hybrid",
    "onsite": "on site",
    "careful": "careful",
    "normal": "normal",
    "relaxed": "relaxed",
    "influenza": "influenza",
    "covid": "COVID-19",
    "other": "other",
    "always": "every week",
    "changes": "only on changes",
    "yes": "yes",
    "no": "no",
    "en": "English",
    "de": "German",
}

STEP_NAMES = {
    "stay_home": "Stay home with a mild cold",
    "hands": "Hand rub and reminders",
    "air": "Air twice as often",
    "contacts": "Fewer close contacts",
    "masks": "Masks in close contact",
    "home_day": "One more day at home",
}

CAUTION_NAMES = {
    "careful": "Careful: before illness is high",
    "normal": "Normal: when illness is high",
    "relaxed": "Relaxed: when it is very high",
}

KIND_NAMES = {  # of the presets
    "office": "All week in the office",
    "hybrid": "Hybrid",
    "onsite": "Not from home",
    "everyday": "Everyday illness",
    "pandemic": "A pandemic wave",
    "paper": "The paper’s method",
}
METHOD_NAMES = {"paper": "As in the paper", "refined": "Refined, for a wave", "endemic": "Everyday illness"}

SOURCES = {
    "respiratory": "All respiratory illness in Germany",
    "rki": "Reported COVID-19",
    "saxony": "Reported COVID-19 in Saxony",
    "survstat": "Reported COVID-19, weekly",
    "survstat_influenza": "Confirmed influenza, by district",
    "influenza": "Confirmed influenza",
    "rsv": "Confirmed RSV",
    "grippeweb": "Self-reported respiratory illness",
    "wastewater": "COVID-19, estimated from wastewater",
    "cdc": "Respiratory illness in the United States",
    "ecdc": "Respiratory illness in other European countries",
}


OTHER_LABELS = {
    "incidence": "Incidence",
    "preset": "Kind of advice",
    "target_productivity": "Work done",
    "decimal": "Decimal mark",
}
