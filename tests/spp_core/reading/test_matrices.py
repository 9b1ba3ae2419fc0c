import pytest

from spp_core import InputError
from tests.spp_core.reading.forms import said, spelled

NAMED = "directed", (3, 3), "a>b b>c"
NUMBERED = "directed", (3, 3), "1>2 2>3"
MUTUAL = "undirected", (3, 3), "a>b b>c"
VISITS = "bipartite", (2, 3), "ash>bee:4 ash>moth:1 elm>fly:2"
CASES = {
    "labelled": (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", NAMED),
    "named corner": ("id;a;b;c\na;0;1;0\nb;0;0;1\nc;0;0;0\n", NAMED),
    "no corner": ('"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 0 0\n', NAMED),
    "columns in another order": (",c,a,b\na,0,0,1\nb,1,0,0\nc,0,0,0\n", NAMED),
    "capitals in the header": (",A,B,C\na,0,1,0\nb,0,0,1\nc,0,0,0\n", NAMED),
    "header only": ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", NAMED),
    "row names only": ("a,0,1,0\nb,0,0,1\nc,0,0,0\n", NAMED),
    "row names last": ("a,b,c,name\n0,1,0,a\n0,0,1,b\n0,0,0,c\n", NAMED),
    "remarks beside it": (",a,b,c,note\na,0,1,0,ok\nb,0,0,1,ok\nc,0,0,0,new\n", NAMED),
    "ticks": (",a,b,c\na,-,x,\nb,,-,x\nc,,,-\n", NAMED),
    "truth values": (",a,b,c\na,NA,TRUE,FALSE\nb,FALSE,NA,TRUE\nc,FALSE,FALSE,NA\n", NAMED),
    "title": ("Who helps whom,,,\n,,,\n,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", NAMED),
    "totals": (",a,b,c,Total\na,0,1,0,1\nb,0,0,1,1\nc,0,0,0,0\nTotal,0,1,1,2\n", NAMED),
    "crosstab": ("source,b,c\na,1,0\nb,0,1\n", NAMED),
    "unlabelled": ("0 1 0\n0 0 1\n0 0 0\n", NUMBERED),
    "savetxt": ("0.0e+00 1.0e+00 0.0e+00\n0.0e+00 0.0e+00 1.0e+00\n0.0 0.0 0.0\n", NUMBERED),
    "R's defaults": ('"","V1","V2","V3"\n"1",0,1,0\n"2",0,0,1\n"3",0,0,0\n', NUMBERED),
    "numbers for names": (",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,0,0\n", NUMBERED),
    "pandas, no index": ("0,1,2\n0,1,0\n0,0,1\n0,0,0\n", ("directed", (3, 3), "0>1 1>2")),
    "R's column names": (",X1.a,b.c\n1 a,0,1\nb-c,0,0\n", ("directed", (2, 2), "1 a>b-c")),
    "symmetric": (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", MUTUAL),
    "upper triangle": (",a,b,c\na,,1,0\nb,,,1\nc,,,\n", MUTUAL),
    "lower triangle": (",a,b,c\na,0\nb,1,0\nc,0,1,0\n", MUTUAL),
    "weights": ("0;2,5;0\n0;0;7\n0;0;0\n", ("directed", (3, 3), "1>2:2.5 2>3:7")),
    "types": (",a,b,c\na,,kin,\nb,,,foe\nc,,,\n", ("directed", (3, 3), "a>b:kin b>c:foe")),
    "incidence": ("plant,bee,fly,moth\nash,4,0,1\nelm,0,2,0\n", VISITS),
    "incidence with a trait": (",family,bee,fly,moth\nash,Ol,4,0,1\nelm,Ul,0,2,0\n", VISITS),
    "two columns": (",bee,fly\nash,4,0\nelm,0,2\n", ("bipartite", (2, 2), "ash>bee:4 elm>fly:2")),
    "numbered rows": ("id,x1,y,z\n7,1,0,0\n9,0,0,1\n", ("bipartite", (2, 3), "7>x1 9>z")),
    "years": ("site,2001,2002,2003\nash,0,3,0\nelm,5,0,0\n",
              ("bipartite", (2, 3), "ash>2002:3 elm>2001:5")),
    "unlabelled incidence": ("1 0 0 3\n0 0 2 0\n", ("bipartite", (2, 4), "1>1:1 1>4:3 2>3:2")),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_matrix_as_tools_save_it(read, case):
    text, expected = CASES[case]
    network = read(text)
    assert (network.kind, network.shape, spelled(network)) == expected


def test_missing_cells_are_reported(read):
    network = read(",a,b,c\na,0,1,NA\nb,0,0,1\nc,0,0,0\n")
    assert (spelled(network), "1 cell with a missing value" in said(network)) == ("a>b b>c", True)


def test_a_square_matrix_can_be_bipartite(read):
    network = read("1 1 0\n0 0 1\n0 0 0\n", kind="bipartite")
    assert (network.n_nodes, spelled(network)) == (6, "1>1 1>2 2>3")


def test_layout_settles_a_doubtful_table(read):
    assert read("1 2 3\n2 3 1\n3 1 2\n", layout="matrix").n_links == 3


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (",a,b,c\na,0,1,0\nb,0,0\nc,1,0,0\n", {}, "Line 3 .* has 2 values"),
        ("0 1 0 1\n0 0 1 1\n1 0 0\n1 0 0 0\n", {}, "Line 3 .* has 3 values"),
        ("p,bee,fly,ant\nash,4,0,1\nelm,few,2,0\noak,0,1,1\n", {}, "Line 3 .* 'few'"),
        (",bee,fly,ant\nash,1,0,1\nash,0,1,0\nelm,0,1,1\n", {}, "2 rows named 'ash'"),
        ("1 0 0 1\n0 0 1 0\n", {"kind": "directed"}, "not square"),
    ],
)
def test_refusals_name_the_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)
