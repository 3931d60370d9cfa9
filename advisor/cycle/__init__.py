"""The steps of a cycle: collect, advise, deliver, and watch over them."""
