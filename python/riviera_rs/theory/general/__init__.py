"""Theory for any rule on the chain, from the probabilities of ever longer words."""
