"""One module for each format of a market. `readers` and `writers` choose among them."""
