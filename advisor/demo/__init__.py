"""The demo: a service in its own folder, with invented sites and several weeks of advice."""
