"""What pytest sets up both here and in benchmarks/evidence."""

import pytest
import scipy.linalg  # noqa: F401  (its own BLAS must be loaded to be limited)
from threadpoolctl import threadpool_limits

pytest.register_assert_rewrite("deck_comparison")


@pytest.fixture(autouse=True, scope="session")
def one_thread_for_each_worker():
    with threadpool_limits(1):
        yield
