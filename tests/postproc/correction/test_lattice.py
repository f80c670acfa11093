from postproc.correction.lattice import Edge, clusters, spell
from postproc.correction.weights import Weights, combine

EDGES = [Edge(5, 6, "", {}), Edge(0, 2, "明", {}), Edge(1, 2, "目", {})]


def test_edges_that_overlap_are_one_cluster():
    assert [(cluster.start, cluster.end, len(cluster.edges)) for cluster in clusters(EDGES)] == [(0, 2, 2), (5, 6, 1)]


def test_reach_joins_clusters_that_are_near():
    assert [len(list(clusters(EDGES, reach))) for reach in (3, 4)] == [2, 1]


def test_a_path_merges_and_drops_slots():
    assert spell("日月るい部部屋", 0, 7, [EDGES[1], EDGES[0]]) == "明るい部屋"


def test_evidence_is_explained_by_its_kind():
    weights = Weights({"glyph_letter": 2, "glyph_cut": 1, "ngram": 0.5})
    new = combine([{"glyph_letter": -1, "ngram": -3}, {"glyph_cut": 0.5}])
    assert weights.score(new) == -3
    assert weights.explain(new, {"ngram": -11}) == {"glyph": -1.5, "ngram": 4}
