"""A folder uses only those before it, as docs/architecture.md says."""
import re
import unittest

from consumer import SOURCE

LAYERS = ("runtime", "worklists", "graphs", "engines", "algorithms", "cli", "lonestar", "convert")
APPS = ("betweenness bfs communities components kcore ktruss lcc maxflow mesh mis mst pagerank "
        "routes scc sssp triangles")
HEADERS = {"worklists": "worklists",
           "engines": "edges edge_stamp edge_steps edge_tasks incremental journal mpi pregel "
                      "pregel_stamp pregel_steps scheduler stream stream_steps versions",
           "graphs": "disk dynamic generate graph graph_io morph transforms values",
           "algorithms": APPS + " abel"}


def layer_of(path):
    folder, _, name = path.partition("/")
    if folder == "abel":
        name = name.removeprefix("inline/")
        folder = next((layer for layer, names in HEADERS.items() if name[:-2] in names.split()),
                      "runtime")
    return LAYERS.index(folder) if folder in LAYERS else -1


class Layers(unittest.TestCase):
    def test_no_file_includes_a_later_layer(self):
        files = {str(path.relative_to(SOURCE)).removeprefix("include/"): path
                 for folder in (*LAYERS, "include") for path in (SOURCE / folder).rglob("*.[ch]")}
        self.assertGreater(len(files), 100)
        self.assertEqual([(name, included) for name, path in files.items()
                          for included in re.findall(r'#include ["<](.+)[">]', path.read_text())
                          if layer_of(included) > layer_of(name)], [])


if __name__ == "__main__":
    unittest.main()
