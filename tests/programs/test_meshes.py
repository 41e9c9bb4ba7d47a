"""abel-delaunay and abel-refine, against Qhull and against exact arithmetic."""
import itertools
import re
import unittest
from collections import Counter
from fractions import Fraction
from xml.etree import ElementTree

import numpy
from scipy.spatial import ConvexHull, Delaunay

from harness import ProgramTest

DELAUNAY, REFINE = "abel-delaunay", "abel-refine"
RANDOM = numpy.random.default_rng(18)


def lattice(side):
    return numpy.array(list(itertools.product(range(side), repeat=2)), float)


def on_circle(count):
    turns = numpy.arange(count) * 2 * numpy.pi / count
    return numpy.column_stack((numpy.cos(turns), numpy.sin(turns)))


HARD = {
    "lattice": lattice(7),
    "turned lattice": lattice(6) @ [[0.8, 0.6], [-0.6, 0.8]],
    "far and fine": 1e6 + lattice(6) * 2.0**-30,
    "far and random": 1e6 + RANDOM.random((40, 2)) * 1e-7,
    "cocircular": numpy.array([(x, y) for x, y in lattice(131) - 65 if x * x + y * y == 65**2]),
    "nearly cocircular": on_circle(30),
    "a line and a point": numpy.vstack((lattice(30)[:30], [[1, 14.5]])),
    "repeats": numpy.vstack([lattice(4)] * 3 + [[[-0.0, 0.0]]]),
    "an outlier": numpy.vstack((RANDOM.random((40, 2)) * 1e-9, [[1e9, 1e9], [-1e9, 1e9]])),
    "tiny": RANDOM.random((30, 2)) * 1e-55 + 1e-58,
    "huge": RANDOM.random((30, 2)) * 1e59,
}


def in_integers(points):
    """The same points exactly, scaled by a power of two. Integers are far faster than fractions."""
    scale = max(Fraction(value).denominator for value in points.flat)
    return [(int(Fraction(x) * scale), int(Fraction(y) * scale)) for x, y in points.tolist()]


def cross(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def in_circle(corners, point):
    a, b, c = [(x - point[0], y - point[1]) for x, y in corners]
    return sum((p[0]**2 + p[1]**2) * cross((0, 0), q, r)
               for p, q, r in ((a, b, c), (b, c, a), (c, a, b))) > 0


def hull_area(points):
    """Twice over, by the lower and the upper chain."""
    area = 0
    for ordered in (sorted(points), sorted(points, reverse=True)):
        chain = []
        for point in ordered:
            while len(chain) > 1 and cross(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        area += sum(cross((0, 0), a, b) for a, b in zip(chain, chain[1:]))
    return area


def areas(points, triangles):
    return cross(*(points[triangles[:, i]].T for i in range(3))) / 2


def least_angles(points, triangles):
    corners = (points[:, 0] + 1j * points[:, 1])[triangles]
    turns = (numpy.roll(corners, 1, 1) - corners) / (numpy.roll(corners, -1, 1) - corners)
    return numpy.degrees(numpy.abs(numpy.angle(turns))).min(1)


class Meshes(ProgramTest):
    def write_points(self, points, name="p.txt"):
        return self.write(name, "".join(f"{x!r} {y!r}\n" for x, y in numpy.array(points).tolist()))

    def write_mesh(self, points, triangles, segments=None, first=1):
        def rows(table, shift):
            return "".join(" ".join(map(repr, (first + number, *(item + shift for item in row))))
                           + "\n" for number, row in enumerate(numpy.array(table).tolist()))
        self.write("in.node", f"# a comment\n{len(points)} 2 0 0\n{rows(points, 0)}")
        self.write("in.ele", f"{len(triangles)} 3 0\n{rows(triangles, first)}")
        (self.folder / "in.poly").unlink(missing_ok=True)
        if segments is not None:
            self.write("in.poly", f"0 2 0 0\n{len(segments)} 0\n{rows(segments, first)}0\n")

    def mesh(self, program, *arguments):
        """The points, triangles and segments that it writes, and its report."""
        self.report = self.execute(program, *arguments, "-writemesh=out").stdout.decode()
        self.assertIn(" OK\n", self.report)
        nodes = numpy.loadtxt(self.folder / "out.node", skiprows=1)
        first = int(nodes[0, 0])
        triangles = numpy.loadtxt(self.folder / "out.ele", int, skiprows=1, ndmin=2)
        segments = numpy.loadtxt(self.read("out.poly").splitlines()[2:-1], int)
        return nodes[:, 1:3], triangles[:, 1:] - first, segments[:, 1:3] - first

    def test_a_triangulation_is_that_of_qhull(self):
        clustered = RANDOM.standard_cauchy((3000, 2))
        for points, threads in zip((RANDOM.random((3000, 2)), clustered, clustered[:3]), (8, 2, 1)):
            found, triangles, segments = self.mesh(DELAUNAY, self.write_points(points),
                                                   "-t", threads)
            numpy.testing.assert_array_equal(found, points)
            self.assertEqual(sorted(map(sorted, triangles.tolist())),
                             sorted(map(sorted, Delaunay(points).simplices.tolist())))
            self.assertEqual(sorted(segments[:, 0]), sorted(ConvexHull(points).vertices))

    def test_hard_points_in_exact_arithmetic(self):
        for (name, points), threads in zip(HARD.items(), itertools.cycle((1, 2, 8))):
            with self.subTest(name):
                _, triangles, _ = self.mesh(DELAUNAY, self.write_points(points), "-t", threads)
                exact = in_integers(points)
                shapes = [[exact[corner] for corner in triangle] for triangle in triangles]
                self.assertGreater(min(cross(*shape) for shape in shapes), 0)
                self.assertEqual(sum(cross(*shape) for shape in shapes), hull_area(exact))
                self.assertFalse(any(in_circle(shape, point)
                                     for shape in shapes for point in set(exact)))
                self.assertEqual(set(triangles.flat), {exact.index(point) for point in exact})
                self.mesh(REFINE, "out", "-t", threads)

    def assert_refined(self, points, triangles, segments, bound, *flags):
        """Returns the smallest angle of each triangle."""
        self.write_mesh(points, triangles, segments)
        found, fine, pieces = self.mesh(REFINE, "in", "-minAngle", bound, *flags)
        points = numpy.array(points, float)
        numpy.testing.assert_array_equal(found[:len(points)], points)
        self.assertGreater(areas(found, fine).min(), 0)
        self.assertAlmostEqual(areas(found, fine).sum(),
                               numpy.abs(areas(points, numpy.array(triangles))).sum())
        edges = Counter(frozenset(pair) for corners in numpy.array(triangles).tolist()
                        for pair in itertools.combinations(corners, 2))
        kept = {edge for edge, count in edges.items() if count == 1}
        kept |= set(map(frozenset, segments or ()))
        self.assertAlmostEqual(sum(numpy.hypot(*(found[a] - found[b])) for a, b in pieces),
                               sum(numpy.hypot(*(points[a] - points[b])) for a, b in kept))
        return least_angles(found, fine)

    def test_refining_reaches_the_bound(self):
        points = numpy.vstack((RANDOM.random((300, 2)), lattice(2)))
        for bound, threads in ((20, 1), (30, 8), (28.5, 2)):
            self.assertGreaterEqual(self.assert_refined(points, Delaunay(points).simplices, None,
                                                        bound, "-t", threads).min(), bound - 1e-6)

    def test_a_hole_a_wall_and_triangles_that_are_not_delaunay(self):
        points = lattice(6) * [1, 0.2] @ [[1, 0], [2, 1]]  # sheared, with corners of 26.6 degrees
        cells = [6 * x + y for x in range(5) for y in range(5) if (x, y) != (2, 2)]
        triangles = [corners for cell in cells
                     for corners in ((cell, cell + 7, cell + 6), (cell, cell + 7, cell + 1))]
        angles = self.assert_refined(points, triangles, [(7, 13), (13, 19)], 25, "-t", 8)
        self.assertGreaterEqual(angles.min(), 25 - 1e-6)

    def test_sharp_corners_are_reported(self):
        for degrees in (0.5, 10, 29, 31, 45):
            tip = 3 * numpy.exp(1j * numpy.radians(degrees))
            points = [(0, 0), (5, 0), (5, 4), (tip.real, tip.imag), (-1, 4), (-1, -3), (5, -3)]
            triangles = [(0, 1, 3), (1, 2, 3), (3, 2, 4), (0, 3, 4), (0, 4, 5), (0, 5, 6),
                         (0, 6, 1)]
            angles = self.assert_refined(points, triangles, [(0, 1), (0, 3)], 30)
            self.assertEqual(re.findall(r"Sharp corner: (\S+) degrees at point 1", self.report),
                             [str(degrees)] if degrees < 30 else [])
            self.assertGreater(angles.min(), 30 - 1e-6 if degrees > 30 else degrees / 2)

    def test_deterministic_files_are_the_same_at_any_thread_count(self):
        self.write_points(numpy.vstack((RANDOM.random((700, 2)) * 24, lattice(25))))
        files = set()
        for threads, flag in ((1, "-detBase"), (2, "-detPrefix"), (8, "-deterministic")):
            self.execute(DELAUNAY, "p.txt", flag, "-t", threads, "-writemesh=a")
            self.execute(REFINE, "a", flag, "-t", threads, "-writemesh=b")
            files.add(tuple(self.read(f"{base}.{kind}")
                            for base in "ab" for kind in ("node", "ele", "poly")))
        self.assertEqual(len(files), 1)

    def test_a_thin_strip_outgrows_its_arrays(self):
        points = lattice(2) * [30000, 1]
        self.write_mesh(points, [(0, 2, 3), (0, 3, 1)])
        self.assertGreaterEqual(least_angles(*self.mesh(REFINE, "in")[:2]).min(), 30 - 1e-6)

    def test_refining_stops_at_the_most_points(self):
        self.mesh(DELAUNAY, self.write_points([(0, 0), (0.1, 0.3), (0.2, 0.6), (0.3, 0.9)]))
        self.assert_fails(1, "more than 9000 points; look near", REFINE, "out", "-maxPoints=9000")
        self.write_mesh(lattice(2) * [30, 1], [(0, 2, 3), (0, 3, 1)])
        needed = len(self.mesh(REFINE, "in", "-detBase")[0])
        self.mesh(REFINE, "in", "-detBase", f"-maxPoints={needed}")
        self.assert_fails(1, "more than", REFINE, "in", "-detBase", f"-maxPoints={needed - 1}")

    def test_the_lines_of_galois(self):
        self.write_points(lattice(2) * [10, 1])
        self.assertEqual(
            self.results("delaunaytriangulation-cpu", "-meshGraph", "p.txt", "-writemesh=m")[1:],
            ["configuration: 4 points", "mesh size: 2", "Hull edges: 4", "Triangulation OK"])
        lines = self.results("delaunayrefinement-cpu", "-meshGraph", "m", "-nondet", "-svg=m.svg")
        self.assertEqual((lines[1], lines[-1]),
                         ("configuration: 2 total triangles, 2 bad triangles", "Refinement OK"))
        drawn = ElementTree.parse(self.folder / "m.svg").getroot()[0]
        self.assertEqual(sum(path.get("d").count("M") for path in drawn),
                         int(re.search(r"(\d+) triangles", lines[2])[1]))

    def test_tables_of_points(self):
        for text, flags in (("0.5 0\n2 0\n0 -3\n", ()), ("\ufeffx,y\r\n0.5,0\r\n2,0\r\n0,-3", ()),
                            ("sep=;\nSites\n\nid;Lat;Lon\na;0;0,5\nb;0;2\nc;-3;0\n", ()),
                            ("# c\n7\t0\t0.5\n8\t0\t2\n9\t-3\t0\n", ("-columns=3,2",)),
                            ('"a b","u","v"\n"1,2",0.5,0\n,2,0\nq,0,-3\n', ("-columns=u,v",)),
                            ("3 2 1 0\n1 0.5 0 9\n2 2 0 9\n3 0 -3 9\n", ())):
            with self.subTest(text):
                self.assertEqual(self.mesh(DELAUNAY, self.write("t", text), *flags)[0].tolist(),
                                 [[0.5, 0], [2, 0], [0, -3]])

    def test_bad_points(self):
        for text, words in (("", "there are 0"), ("0 0\n1 1\n0 0\n", "there are 2"),
                            ("0 0\n1 1\n2 2\n3 3\n", "one line"), ("0 0\n1 nan\n", ":2: the coord"),
                            ("0 0\n1e300 1\n", "1e60"), ("0 0\n1 x\n", ":2: expected a coord"),
                            ("1 0 0\n2 1 1\n", "-columns"), ("x,y\n0,5,1,5\n", "-columns"),
                            ("n,x,y\na,1,2\nTotal,1,2\n", "totals"),
                            ("0 0\n1\n", ":2: this row has 1"),
                            ("0 0\n1 2 3\n", ":2: this row has 3"), ("0,5;1\n0.5;2\n", "decimal"),
                            ("4 2 0 0\n0 0 0\n1 0 1\n2 1 0\n", "after 3 of its 4"),
                            ("2 2 0 0\n0 0 0\n1 0 1\n2 1 0\n", "more than the 2"),
                            ("3 2 0 0\n0 0 0\n2 0 1\n1 1 0\n", "in order")):
            with self.subTest(text):
                self.assert_fails(1, words, DELAUNAY, self.write("t", text), "-writemesh=no")
        self.assertNotIn("no.node", self.files())
        self.assert_fails(2, "-writemesh", DELAUNAY, "t", "-o", "o")

    def test_bad_meshes(self):
        points = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0)]
        for triangles, segments, words in (([(0, 1, 2), (0, 1, 3)], None, "points 1 and 2"),
                                           ([(0, 1, 2), (2, 1, 0)], None, "overlap"),
                                           ([(0, 1, 4)], None, "1, 2 and 5 has no area"),
                                           ([(0, 1, 1)], None, "no area"),
                                           ([(0, 1, 5)], None, "in.ele:2: "),
                                           ([(0, 1, 2)], [(0, 3)], "no triangle's edge"),
                                           ([], None, "no triangle")):
            with self.subTest(words):
                self.write_mesh(points, triangles, segments)
                self.assert_fails(1, words, REFINE, "in.ele")
        self.assert_fails(2, "at most 30", REFINE, "in", "-minAngle=31")
        self.assert_fails(1, "none.node: No such file", REFINE, "none")


if __name__ == "__main__":
    unittest.main()
