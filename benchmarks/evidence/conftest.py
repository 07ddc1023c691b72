from fixtures import one_thread_for_each_worker  # noqa: F401
