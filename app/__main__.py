"""The process that the command `jointlab` starts."""

import gc


def main() -> None:
    # Loading the libraries makes many objects and no garbage. Searching them for cycles takes a sixth of a run.
    gc.set_threshold(200_000)
    from jointlab import cli

    try:
        cli.main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
