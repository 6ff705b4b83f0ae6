"""A ZIP archive stands for the exports in it, and `fix` gives it back whole."""

import gzip
import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_records_reading import iso

import rusmarc
from rusmarc.messages import FileError
from rusmarc.records import zip_headers


def export(surname, initials="А.С.", page="utf-8"):
    name = ("700", f" 1\x1fa{surname}\x1fb{initials}")
    return iso([("001", surname), ("200", "1 \x1faПовести и рассказы"), name], page)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        archive.comment = b"February"
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name, (2020, 2, 2, 2, 2, 2)), content, method)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def surnames(source, **options):
    return [record["700"]["a"] for record in rusmarc.read(source, **options)]


def members(initials):
    return {
        "я.iso": export("Яшин", initials, "cp1251"),
        "readme.txt": "Выгрузка за февраль".encode(),
        "Б/": b"",
        "Б/в/2.txt": f"Список\r\n\r\n001 r\r\n700 #1$aВолков$b{initials}\r\n".encode("utf-16"),
        "а.iso": export("Адамов", initials),
        "__MACOSX/._а.iso": b"\0\5\x16\7",
        "cover.png": b"\x89PNG",
        "list.xlsx": zipped({"[Content_Types].xml": b""}),
    }


class Pipe(io.RawIOBase):
    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 3))


@pytest.mark.parametrize("wrap", [bytes, io.BytesIO, Pipe])
def test_every_export_is_read_in_name_order(wrap):
    assert surnames(wrap(zipped(members("А.")))) == ["Адамов", "Волков", "Яшин"]


def test_rows_name_the_member(run, tmp_path):
    (tmp_path / "in.zip").write_bytes(zipped(members("А.")))
    done = run("headings", "in.zip", "--format", "jsonl")
    assert [row["file"] for row in done.rows] == [
        "in.zip/а.iso",
        "in.zip/Б/в/2.txt",
        "in.zip/я.iso",
    ]
    assert (done.status, "in.zip/readme.txt" in done.err) == (0, True)


@pytest.mark.parametrize("where", [["-o", "out.zip"], ["--in-place"], ["-o", "-"]])
@pytest.mark.windows
def test_fix_gives_the_archive_back(run, tmp_path, where):
    (tmp_path / "in.zip").write_bytes(zipped(members("А.С.")))
    done = run("fix", "in.zip", *where)
    data = done.data or (tmp_path / ("out.zip" if "-o" in where else "in.zip")).read_bytes()
    assert (done.status, data.endswith(b"February")) == (0, True)
    assert list(unzipped(data).items()) == list(members("А. С.").items())


def test_records_can_go_to_one_file(run, tmp_path):
    assert run("fix", "-", "-o", "out.xml", stdin=zipped(members("А."))).status == 0
    assert surnames(tmp_path / "out.xml") == ["Адамов", "Волков", "Яшин"]


def test_a_new_format_changes_each_extension(run, tmp_path):
    stored = {"a.iso": export("А"), "a.mrc": export("Б"), "b.iso.gz": gzip.compress(export("В"))}
    assert run("convert", "-", "-o", "o.zip", "--to", "json", stdin=zipped(stored)).status == 0
    found = unzipped((tmp_path / "o.zip").read_bytes())
    assert list(found) == ["a.json", "a.mrc.json", "b.json.gz"]
    assert json.loads(gzip.decompress(found["b.json.gz"]))[0]["fields"][0] == {"001": "В"}


@pytest.mark.parametrize("page", ["cp866", "cp1251", "utf-8"])
def test_an_unmarked_name_is_read_and_kept(run, tmp_path, page):
    name = "Январь.iso".encode(page)
    data = zipped({"x" * len(name): export("Адамов")}).replace(b"x" * len(name), name)
    assert run("headings", "-", "--format", "jsonl", stdin=data).rows[0]["file"] == "-/Январь.iso"
    fixed = run("fix", "-", "-o", "-", stdin=data).data
    assert unzipped(fixed) == {name.decode("cp437"): export("Адамов", "А. С.")}


class Unseekable(io.BytesIO):
    def tell(self):
        raise OSError


@pytest.mark.parametrize("large", [zip_headers.LARGE, 40])
def test_streamed_and_large_members_are_written_soundly(monkeypatch, large):
    monkeypatch.setattr(zip_headers, "LARGE", large)
    source, out = Unseekable(), io.BytesIO()
    with zipfile.ZipFile(source, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members("А.С.").items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.write(content)
    assert rusmarc.fix_files(source.getvalue(), out).status == 0
    assert unzipped(out.getvalue()) == members("А. С.")
    assert out.getvalue().count(b"PK\7\x08") == 5  # the sizes after each member that was copied
    assert (b"PK\6\6" in out.getvalue()) == (large == 40)


def with_password(data):
    data = bytearray(data)
    data[6] |= 1
    data[data.index(b"PK\1\2") + 8] |= 1
    return bytes(data)


def beside_a_sound_one(content, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO(zipped({"a.iso": content}, method))
    with zipfile.ZipFile(data, "a") as archive:
        archive.writestr("b.iso", export("Белов"))
    return data.getvalue()


BAD = {
    "password": lambda: with_password(beside_a_sound_one(export("А"))),
    "Deflate": lambda: beside_a_sound_one(export("А"), zipfile.ZIP_BZIP2),
    "inside another": lambda: beside_a_sound_one(zipped({"c.iso": export("А")})),
    "damaged": lambda: beside_a_sound_one(export("Аzz"), zipfile.ZIP_STORED).replace(b"zz", b"yy"),
    "no MARC fields": lambda: beside_a_sound_one(b"Dear colleague"),
    "limit": lambda: beside_a_sound_one(b"700 #1$a" + b"a" * 2**23),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_member_that_cannot_be_read_is_named_and_kept(run, tmp_path, cause):
    data, errors = BAD[cause](), []
    assert surnames(data, on_error=errors.append) == ["Белов"]
    assert [cause in str(error) and "a.iso" in str(error) for error in errors] == [True]
    (tmp_path / "in.zip").write_bytes(data)
    assert run("fix", "in.zip", "-o", "out.zip").status == 1
    fixed = (tmp_path / "out.zip").read_bytes()
    assert data[: data.rindex(b"PK\3\4")] in fixed
    with zipfile.ZipFile(io.BytesIO(fixed)) as archive:
        assert archive.namelist() == ["a.iso", "b.iso"]
        assert archive.read("b.iso") == export("Белов", "А. С.")


def test_rejects_are_an_archive_too(run, tmp_path):
    cut = export("Белов")[:70]
    assert run("fix", "-", "-o", "o.zip", stdin=zipped({"d/a.iso": export("А") + cut})).status == 1
    assert unzipped((tmp_path / "o.zip.rejects").read_bytes()) == {"d/a.iso": cut}


def overlapping():
    data = zipped({"a.iso": export("А"), "b.iso": export("Б")})
    at = data.rindex(b"PK\1\2") + 42
    return data[:at] + bytes(4) + data[at + 4 :]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "no export"),
        (zipped({"readme.txt": b"Hello"}), "no export"),
        (zipped({"a.iso": export("А")})[:-30], "cut short"),
        (overlapping(), "damaged"),
        (zipped({"[Content_Types].xml": b"", "a.iso": export("А")}), "Office"),
    ],
    ids=range(5),
)
def test_an_archive_that_gives_nothing_is_refused(data, cause):
    for source in (data, io.BytesIO(data)):
        with pytest.raises(FileError, match=cause):
            surnames(source)


def test_a_name_cannot_lead_out_of_a_folder():
    data = zipped({"../../a.iso": export("А"), "C:\\b\\c.iso": export("Б"), "/d.iso": export("В")})
    files = [record.origin.file for record in rusmarc.read(data)]
    assert files == ["<bytes>/a.iso", "<bytes>/b/c.iso", "<bytes>/d.iso"]


@settings(max_examples=25)
@given(st.dictionaries(st.from_regex(r"[aя](/[bё])?\.dat", fullmatch=True), st.binary(max_size=40)))
def test_fix_loses_no_member(others):
    out = io.BytesIO()
    rusmarc.fix_files(zipped({**others, "z.iso": export("Адамов")}), out)
    assert unzipped(out.getvalue()) == {**others, "z.iso": export("Адамов", "А. С.")}
