"""Threads, fork, Ctrl-C, and memory that outlives its graph."""
import gc
import multiprocessing
import os
import signal
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy

import abel

NODES = 3000


def ring(nodes=NODES):
    return abel.Graph((numpy.arange(nodes), (numpy.arange(nodes) + 1) % nodes))


GRAPH = ring()
ENGINE = abel.Incremental(GRAPH, "bfs", 0)


def hops_to_zero(source, graph=GRAPH):
    return abel.sssp(graph, source)[0]


def engine_value(node):
    return ENGINE.value(node)


def interrupt_the_work():
    """Sends Ctrl-C once the other threads have used more CPU time than entering a call takes."""
    start = time.process_time() - time.thread_time()
    while time.process_time() - time.thread_time() < start + 0.2:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)


class Process(unittest.TestCase):
    def test_threads(self):
        with ThreadPoolExecutor(8) as pool:
            self.assertEqual(list(pool.map(hops_to_zero, range(1, 99))),
                             [NODES - source for source in range(1, 99)])

    def test_fork_while_another_thread_calls(self):
        with ThreadPoolExecutor(1) as busy:
            busy.map(hops_to_zero, range(300))
            with multiprocessing.get_context("fork").Pool(2) as pool:
                self.assertEqual(pool.map(hops_to_zero, [1, 2]), [NODES - 1, NODES - 2])
                self.assertEqual(pool.apply(hops_to_zero, (1, ring(5))), 4)
                self.assertRaisesRegex(RuntimeError, "fork", pool.apply, engine_value, (1,))
        self.assertEqual(engine_value(7), 7)

    def test_ctrl_c_stops_a_call(self):
        """The work would take hours, and the other thread can run only if the GIL is free."""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        graph = ring(10**6)
        with self.assertRaises(KeyboardInterrupt):
            threading.Thread(target=interrupt_the_work, daemon=True).start()
            abel.betweenness(graph)
        self.assertEqual(hops_to_zero(1), NODES - 1)

    def test_arrays_and_engines_outlive_their_graph_and_runtime(self):
        graph = ring(10**6)
        arrays = graph.csr()[1], abel.sssp(graph, 1, exact=True)
        engine = abel.Incremental(ring(), "bfs", 0)
        del graph
        abel.set_threads(3)
        gc.collect()
        engine.update(insert=[(0, 9)])
        self.assertEqual([array[-2] for array in arrays] + [engine.value(10)],
                         [10**6 - 1, 10**6 - 3, 2])

    def test_a_graph_that_a_finalizer_brings_back(self):
        saved = []

        class Holder:
            def __del__(self):
                saved.append(self.graph)

        holder = Holder()
        holder.graph, holder.cycle = ring(), holder
        del holder
        gc.collect()
        self.assertRaisesRegex(Exception, "freed", abel.components, saved[0])


if __name__ == "__main__":
    unittest.main()
