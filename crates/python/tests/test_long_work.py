"""Long work lets other threads run, heeds Ctrl-C, and survives a fork."""

import multiprocessing
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import knotary

# Each takes a minute or more if it is left alone.
ENDLESS_CLAIMS = (
    'format = 1\ntitle = "Slow"\nsymbols = { x = "real", y = "real", z = "real" }\n'
    + (
        "".join(
            f'[[claim]]\nid = "c{k}"\nprinted = "(x + y + z + {k})^90"\n'
            f'equals = "(x + y + z + {k})^45 ((x + y + z + {k})^45 + 1) - (x + y + z + {k})^45"\n'
            for k in range(1, 200)
        )
    )
)
WAVE = np.sin(np.arange(200_000.0))
ENDLESS = {
    "check": lambda: knotary.check(ENDLESS_CLAIMS, budget=1e15),
    "evaluate": lambda: knotary.Spline(range(9), WAVE[:9])(WAVE + 2, 20),
    "solve": lambda: knotary.Spline(range(20_000), WAVE[:20_000]).derivative(12).solve(1),
}


@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_ends_the_work(work):
    # The timer can only fire if the GIL is free.
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            ENDLESS[work]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)

    def is_idle():
        before = time.process_time()
        time.sleep(0.2)
        return time.process_time() - before < 0.01

    assert any(is_idle() for _ in range(100))
    assert verdict() == "refuted"


def verdict():
    return knotary.check("karim-2014", only="eq-32").claims[0].verdict


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_forked_process_can_check_too():
    assert verdict() == "refuted"
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(verdict).get(60) == "refuted"


def test_threads_share_a_spline():
    spline, points = knotary.Spline(range(1000), WAVE[:1000]), 500 + 500 * WAVE
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(spline, [points] * 8))
    assert all((result == spline(points)).all() for result in results)
