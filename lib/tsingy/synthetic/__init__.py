"""Private: data with known truth, which the book, the benchmarks and the tests share."""
