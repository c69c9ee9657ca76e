import ast
import sys
import zipfile
from xml.etree import ElementTree

import pytest

from tests.libreoffice import stored
from tests.workbook_files import write_book
from xlrel import XlrelError, __version__, cli
from xlrel.hosts import calc
from xlrel.hosts.calc import addin, office
from xlrel.hosts.calc.extension.link import Link, WorkerFailure


@pytest.mark.libreoffice
def test_install_upgrade_and_uninstall(tmp_path, monkeypatch):
    book = write_book(tmp_path / "Kim's 설계 1.xlsx", {"A1": "=XLREL_VERSION()"})

    def first_cell():
        return stored(office.convert(book, "xlsx", tmp_path / "out", profile))["S!A1"]

    with office.temporary_profile() as profile:
        with pytest.raises(XlrelError, match="not installed"):
            calc.check(profile)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "executable", str(tmp_path / "removed" / "python"))
            calc.install(profile)
        assert first_cell().code == "#VALUE!"
        with pytest.raises(XlrelError, match="another version of xlrel or Python"):
            calc.check(profile)

        assert "Installed" in calc.install(profile)
        assert "answers" in calc.check(profile)
        assert first_cell() == __version__

        assert "Removed" in calc.uninstall(profile)
        assert first_cell().code == "#NAME?"
        assert "not installed" in calc.uninstall(profile)


@pytest.mark.libreoffice
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the user's profile cannot be moved by a variable")
def test_the_commands_install_for_this_user_or_as_root_for_all(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("UNO_SHARED_PACKAGES_CACHE", (tmp_path / "for_all_users").as_uri())
    book = write_book(tmp_path / "book.xlsx", {"A1": "=XLREL_VERSION()"})
    assert cli.main(["install", "--calc"]) == 0
    try:
        saved = office.convert(book, "xlsx", tmp_path / "out", tmp_path / "libreoffice" / "4")
    finally:
        assert cli.main(["uninstall", "--calc"]) == 0
    assert stored(saved)["S!A1"] == __version__


def test_without_libreoffice_the_remedy_is_named(monkeypatch):
    monkeypatch.setattr(office, "find_program", lambda name: None)
    assert not calc.is_present()
    with pytest.raises(XlrelError, match=r"LibreOffice was not found\. Install it"):
        calc.install()


def test_the_extension_is_well_formed_and_its_python_suits_an_old_libreoffice(tmp_path):
    calc.build_addin(tmp_path / "xlrel.oxt")
    with zipfile.ZipFile(tmp_path / "xlrel.oxt") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    for entry in ElementTree.fromstring(files["META-INF/manifest.xml"]):
        assert entry.get("{http://openoffice.org/2001/manifest}full-path") in files
    trees = [ast.parse(code, feature_version=(3, 8)) for name, code in files.items() if name.endswith(".py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module.split(".")[0] for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    assert imported - sys.stdlib_module_names == {"uno", "unohelper", "com", "xlrel_calc"}


def test_a_worker_that_cannot_start_gives_its_last_words():
    link = Link([sys.executable, "-c", "import numpy_that_is_gone"])
    for _ in range(2):
        with pytest.raises(WorkerFailure, match="No module named 'numpy_that_is_gone'"):
            link.ask({"function": "XLREL_VERSION", "arguments": []})


def test_the_worker_ignores_libreoffices_python_and_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    link = Link(addin.worker_command())
    try:
        assert link.ask({"function": "XLREL_VERSION", "arguments": []}) == [[__version__]]
    finally:
        link.close()
