"""`fpgafeed gaps`: the losses of a stored input, and the page that shows any losses."""
