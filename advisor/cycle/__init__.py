"""The steps of a cycle (collect, advise, deliver), and the loop around them."""
