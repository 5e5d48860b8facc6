"""The route map as requests to send."""

PUBLIC = {
    "static",
    "bootstrap.static",
    "language.choose",
    "sign_in.login",
    "sign_in.logout",
    "activation.password",
    "activation.setup",
    "passwords.forgotten",
    "letters.check",
    "campus.start",
    "campus.finish",
    "calendars.feed",
    "hallway.today",
    "health.show",
    "help.show",
}


def requests_to(app, wanted):
    """A request for each route and method, about row 1 of whatever it names."""
    for rule in app.url_map.iter_rules():
        if wanted(rule):
            values = {name: min(getattr(kind, "items", [1])) for name, kind in rule._converters.items()}
            for method in rule.methods & {"GET", "POST"}:
                yield method, rule.build(values)[1]


def send(client, method, url):
    return client.submit(url) if method == "POST" else client.get(url, follow_redirects=True)
