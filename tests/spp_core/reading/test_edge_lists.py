import pytest

from spp_core import InputError
from tests.spp_core.reading.forms import pairs_of, said, spelled

PLAIN = "ash>elm elm>oak"
WEIGHTED = "ash>elm:2 elm>oak:1.5"
TYPED = "ash>elm:likes elm>oak:fears"
CASES = {
    "spaces and padding": ("  ash   elm \n\telm oak\t\n", PLAIN),
    "tabs, one line typed with a space": ("ash\telm\nelm oak\noak\tash\n", PLAIN + " oak>ash"),
    "tabs and spaces": ("1 2\t5\n2 3\t4\n", "1>2:5 2>3:4"),
    "bars": ("ash|elm\nelm|oak", PLAIN),
    "bars in names": ("gi|1 gi|2\ngi|2 gi|3\n", "gi|1>gi|2 gi|2>gi|3"),
    "double colons": ("1::7::5::978300760\n2::7::3::978302109\n", "1>7:5 2>7:3"),
    "old Mac line ends": ("ash,elm\relm,oak\r", PLAIN),
    "doubled line ends": ("ash,elm\r\r\nelm,oak\r\r\noak,yew\r\r\n", PLAIN + " oak>yew"),
    "trailing separators": ("source,target,\nash,elm,\nelm,oak,\n", PLAIN),
    "empty first column": (",,\n,from,to\n,ash,elm\n,elm,oak\n", PLAIN),
    "Excel's sep line": ("sep=;\nash;elm\nelm;oak\n", PLAIN),
    "Excel's text formulas": ('="007",="7"\n="7",="07"\n', "007>7 7>07"),
    "commas in names": ("Ash, A;Elm, E\nElm, E;Oak, O\n", "Ash, A>Elm, E Elm, E>Oak, O"),
    "semicolons in a remark": ("from,to,note\nash,elm,a;b\nelm,oak,c;d\n", PLAIN),
    "padding round quotes": ('"ash" , "elm" \n"elm" , "oak"\n', PLAIN),
    "backslashed quotes": ('"a \\"b\\"" "elm"\n"elm" "oak"\n', 'a "b">elm elm>oak'),
    "tabs that quote nothing": ('"Big" Al\telm\nelm\toak\n', '"Big" Al>elm elm>oak'),
    "decimal commas": ("ash;elm;2\nelm;oak;1,5\n", WEIGHTED),
    "decimal commas and spaces": ("ash elm 2,0\nelm oak 1,5\n", WEIGHTED),
    "thousands": ('ash,elm,"1,200.5"\nelm,oak,"3,000"\n', "ash>elm:1200.5 elm>oak:3000"),
    "German thousands": ("ash;elm;1.200,5\nelm;oak;3.000\n", "ash>elm:1200.5 elm>oak:3000"),
    "target first": ("Target,Source\nelm,ash\noak,elm\n", PLAIN),
    "prefixed ends": ("when,to_user,from_user\n2020-1-1,elm,ash\n2020-1-2,oak,elm\n", PLAIN),
    "a period is not the ends": ("p1,p2,start,end\nash,elm,1,2\nelm,oak,2,3\n", PLAIN),
    "a node called target": ("source,target\nash,target\n", "ash>target"),
    "header words as nodes": ("from,to\nto,be\nbe,from\n", "be>from from>to to>be"),
    "Gephi": (
        "Source,Target,Type,Id,Label,timeset,Weight\n"
        "ash,elm,Directed,0,,,2\nelm,oak,Directed,1,,,1.5\n",
        WEIGHTED,
    ),
    "R write.csv": ('"","V1","V2"\n"1","ash","elm"\n"2","elm","oak"\n', PLAIN),
    "R write.table": ('"from" "to" "w"\n"1" "ash" "elm" 2\n"2" "elm" "oak" 1.5\n', WEIGHTED),
    "R write.table, numbers": ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n"3" 7 9\n', "5>6 6>7 7>9"),
    "R without names": ("V1,V2\nash,elm\nelm,oak\n", PLAIN),
    "pandas without names": (",0,1\n0,ash,elm\n1,elm,oak\n", PLAIN),
    "pandas, numbers": (",0,1\n0,5,6\n1,6,7\n2,7,9\n", "5>6 6>7 7>9"),
    "pandas, no index": ("0,1,2\nash,elm,2\nelm,oak,1.5\n", WEIGHTED),
    "pandas, two indexes": (",Unnamed: 0,u,v\n0,0,ash,elm\n1,1,elm,oak\n", PLAIN),
    "index without header": ("1,ash,elm\n2,elm,oak\n", PLAIN),
    "index headed #": ("#,from,to\n1,ash,elm\n2,elm,oak\n", PLAIN),
    "networkx": ("ash elm {}\nelm oak {}\n", PLAIN),
    "networkx with data": (
        "ash elm {'colour': 'a, b', 'weight': 2}\nelm oak {'weight': np.float64(1.5)}\n",
        WEIGHTED,
    ),
    "networkx adjacency list": ("#x.py\n# GMT Mon\n# \n1 2 3\n2 3 4\n", "1>2 1>3 2>3 2>4"),
    "SNAP": ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\nash\telm\nelm\toak\n", PLAIN),
    "header in a comment": ("# target,source\nelm,ash\noak,elm\n", PLAIN),
    "KONECT with times": ("% asym positive\n% 2 3 3\n1 2 4 1100000000\n2 3 1\n", "1>2:4 2>3:1"),
    "a time is no weight": ("1 2 1100000000\n2 3 1100000005\n", "1>2 2>3"),
    "STRING": ("protein1 protein2 combined_score\nash elm 2\nelm oak 1.5\n", WEIGHTED),
    "count line": ("4 3\n1 2\n2 3\n3 4\n", "1>2 2>3 3>4"),
    "size line": ("4 4 3\n1 2\n2 3\n3 4\n", "1>2 2>3 3>4"),
    "node count": ("3\n1 2\n2 3\n", "1>2 2>3"),
    "no count line": ("9 2\n1 2\n2 3\n", "1>2 2>3 9>2"),
    "title": ("Who knows whom\n\nash,elm\nelm,oak\n", PLAIN),
    "title with a comma": ("Trees, spring 2020\nfrom,to\nash,elm\nelm,oak\n", PLAIN),
    "title over spaces": ("Who knows whom\n1 2\n2 3\n", "1>2 2>3"),
    "grouped headings": ("Who,,How much\nPupil,Helper,Hours\nash,elm,2\nelm,oak,1.5\n", WEIGHTED),
    "psql": (" src | dst\n-----+-----\n ash | elm\n elm | oak\n(2 rows)\n", PLAIN),
    "Markdown": ("| from | to |\n|---|---|\n| ash | elm |\n| elm | oak |\n", PLAIN),
    "total row": ("from,to,n\nash,elm,2\nelm,oak,1.5\nTotal,,3.5\n", WEIGHTED),
    "two files joined": ("\ufefffrom,to\nash,elm\n\ufefffrom,to\nelm,oak\n", PLAIN),
    "known headings": ("plant,pollinator\nash,bee\nelm,bee\n", "ash>bee elm>bee"),
    "headings over numbers": ("foo,bar\n1,2\n2,3\n", "1>2 2>3"),
    "names like headings": ("n1,n2\nn3,n4\n", "n1>n2 n3>n4"),
    "hashtags": ("#ash,#elm\n#elm,#oak\n", "#ash>#elm #elm>#oak"),
    "hashtags as sources": ("tag,user\n#ash,al\n#elm,al\n", "#ash>al #elm>al"),
    "a commented link": ("ash,elm\n#ash,oak\nelm,oak\n", PLAIN),
    "triples": ("ash,likes,elm\nelm,fears,oak\n", TYPED),
    "triples with a header": ("head,relation,tail\nash,likes,elm\nelm,fears,oak\n", TYPED),
    "date first": ("2020-01-05,ash,elm\n2020-01-06,elm,oak\n", PLAIN),
    "arrows": ("ash -> elm\nelm -> oak\n", "ash>elm:-> elm>oak:->"),
    "listed non-links": ("src,dst,label\nash,elm,1\nelm,oak,1\nash,oak,0\n", PLAIN),
    "SIF": ("1 pp 2 3\n2 pd 3\n4\n", "1>2:pp 1>3:pp 2>3:pd"),
    "three by three": ("1 2 3\n2 3 1\n3 1 2\n", "1>2:3 2>3:1 3>1:2"),
    "ratings": ("7,1,10,1407470400\n4,1,-2,1376539200\n3,7,1,1369713600\n1,3,2,1350014400\n",
                "1>3:2 3>7:1 4>1:-2 7>1:10"),
    "several measures": ("a,b,p,q,r\nash,elm,2,0,0\nelm,oak,1.5,0,3\n", WEIGHTED),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_edge_list_as_tools_save_it(read, case):
    text, links = CASES[case]
    assert spelled(read(text)) == links


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[(wide, ("Zoë", "東京", "René")) for wide in ("utf-8-sig", "utf-16", "utf-32")],
        *[(bare, ("Zoë", "東京", "René")) for bare in ("utf-16-le", "utf-16-be", "utf-32-le")],
        *[(page, ("Zoë", "Müller", "René")) for page in ("cp1252", "mac_roman", "cp850")],
        ("cp1251", ("Москва", "Новгород", "Саратов")),
        ("cp932", ("東京タワー", "おおさか", "京都の寺")),
    ],
)
def test_encodings(read, encoding, names):
    a, b, c = names
    network = read(f"source\ttarget\r\n{a}\t{b}\r\n{b}\t{c}\r\n".encode(encoding))
    assert sorted(pairs_of(network)) == sorted([(a, b), (b, c)])
    assert ("not UTF-8" in said(network)) == (not encoding.startswith("utf"))


def test_names_are_exact(read):
    names = ["007", "7", "7.0", "NA", "nan", "True", "1" * 21, "1" * 20 + "2", "=A1", "<b>", "a'b"]
    network = read("from,to\n" + "".join(f"{name},hub\n" for name in names), kind="directed")
    assert network.rows.names == tuple(sorted([*names, "hub"]))
    assert "'7' and '7.0' are different nodes" in said(network)


def test_unknown_header_over_many_names_is_found_and_reported(read):
    rows = "".join(f"{a}x,{b}y\n" for a in "abcde" for b in "abcde")
    network = read("gardener,shrub\n" + rows)
    assert (network.shape, "as the header" in said(network)) == ((5, 5), True)


def test_a_count_line_that_is_out_of_date(read):
    network = read("60 130\n" + "".join(f"{k // 2} {(k + 7) % 60}\n" for k in range(120)))
    assert network.n_nodes == 60
    assert "announces 130 links, but lists 120" in said(network)


def test_times_before_the_names(read):
    rows = "".join(f"{9000 + 20 * k} {k % 12} {(k * 5 + 1) % 12}\n" for k in range(24))
    assert read(rows).n_nodes == 12


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Trees\nash,elm\nelm,oak\n", "Skipped 1 title line, from line 1: 'Trees'"),
        ("ash,elm\n#ash,oak\nelm,oak\n", "Skipped 1 comment line, such as line 2"),
        ("4 3\n1 2\n2 3\n3 4\n", "counts the nodes and links"),
        ("foo,bar\nash,elm\nelm,oak\n", "Read line 1 ('foo', 'bar') as a link"),
        ("Pflanze,Besucher\n", "If it names the columns, the file has no links"),
        ("from,to\nash,elm\nyew,\n", "1 row with no target, such as line 3"),
        ("from,to,weight,p\nash,elm,1,2\n", "not used: 'p'"),
        ("ash;elm;1,200\nelm;oak;3\n", "Read '1,200' as 1.2"),
    ],
)
def test_nothing_is_dropped_or_guessed_silently(read, text, note):
    assert note in said(read(text))


@pytest.mark.parametrize(
    ("text", "options", "links"),
    [
        ("foo,bar\nash,elm\nelm,oak\n", {"header": True}, PLAIN),
        ("from,to\nash,elm\n", {"header": False}, "ash>elm from>to"),
        ("4 3\n1 2\n2 3\n3 4\n", {"header": False}, "1>2 2>3 3>4 4>3"),
        ("n,p,q,r\n0,elm,ash,2\n0,oak,elm,1.5\n", {"columns": "Q,2,r"}, WEIGHTED),
        ("foo,bar\nelm,ash\noak,elm\n", {"columns": "bar,foo"}, PLAIN),
        ("ash elm 0\nelm oak a b\n", {"columns": [1, 2]}, PLAIN),
        ("x,y\nx,z\nash,elm\nelm,oak\n", {"skip": 2}, PLAIN),
        ("ash~elm\nelm~oak\n", {"separator": "~"}, PLAIN),
        ("a,b c\n", {"separator": "space"}, "a,b>c"),
        ("ash;elm;1,200\n", {"decimal": "point"}, "ash>elm:1200"),
        ("Łoś,Żuk\n".encode("iso8859_2"), {"encoding": "iso8859_2"}, "Łoś>Żuk"),
        ("ash elm oak\nelm oak\nyew\n", {"layout": "neighbours"}, "ash>elm ash>oak elm>oak"),
        ("Port Ash\tfeeds\telm\nyew\nfir\n", {"name": "a.sif"}, "Port Ash>elm:feeds"),
        ("0 1 1\n1 0 1\n0 0 1\n", {"layout": "edges", "kind": "directed"}, "0>1 1>0"),
    ],
)
def test_overrides(read, text, options, links):
    assert spelled(read(text, **options)) == links


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "empty"),
        (" \n\n", {}, "empty"),
        ("# nothing\n", {}, "only comments"),
        ("source,target\n", {}, "header but no links"),
        ("ash\nelm\noak\n", {}, "Line 1 .* only one column"),
        ("target,weight\nash,2\n", {}, "needs two names"),
        ("(1, 2)\n(2, 3)\n", {}, "Line 1 .* inside brackets"),
        ("ash,elm\nelm\noak,ash\n", {}, "Line 2 .* has 1 cell"),
        ("ash,elm\nelm,oak\noak", {}, "Line 3 .* has 1 cell"),
        ("from,to\nash,elm\n\nAsh, Jr,oak\n", {}, "Line 4 .* has 3 cells, where the header has 2"),
        ("ash elm\nNew Elm oak\noak ash\n", {}, "Line 2 .* has 3 cells"),
        ("ash,elm,1\nelm,oak,2\noak,as", {}, "Line 3 .* has 2 cells"),
        ("from,to\nash,elm\n,oak\n", {}, "Line 3 .* no name in column 1"),
        ("from,to,weight\nash,elm,1\nelm,,2\n", {}, "Line 3 .* no name in column 2"),
        ("ash,elm,1\nelm,oak,lots\noak,ash,2\n", {"values": "count"}, "Line 2 .* weight 'lots'"),
        ('ash,elm\n"elm,oak\noak,ash\n', {}, "Line 2 opens a quote"),
        ('ash,elm\n"elm,oak\noak",ash\nash,yew\n', {}, "Line 2 .* opens a quote"),
        ("Zoë,René\n".encode() + b"ash,el\xe9\n", {}, "Line 2 is not valid utf-8"),
        ("ash;elm;1,200\n", {"values": "count"}, "Set decimal"),
        ("from,to\nash,elm\n", {"columns": "from,too"}, "no column 'too'.*'from', 'to'"),
        ("ash,elm\n", {"columns": "1"}, "columns: name two or three"),
        ("ash,elm\n", {"encoding": "rot13"}, "not a known text encoding"),
        ("ash,elm\n", {"colour": "red"}, "colour"),
    ],
)
def test_refusals_name_the_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)
