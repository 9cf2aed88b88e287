"""A projection of every person in Ireland, by Electoral Division."""
