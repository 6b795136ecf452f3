"""The paper's algorithms: `algorithm_one`, `algorithm_two` as printed, and `degree_two`.

`incremental` is Algorithm 2 in near-linear time.
"""
