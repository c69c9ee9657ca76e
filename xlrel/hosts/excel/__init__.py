"""Excel on Windows: cell > VBA wrapper > xlwings's DLL > xlwings's COM server > the registry."""

from xlrel.hosts.excel.installation import install, is_installed, is_present, uninstall
from xlrel.hosts.excel.package import add_wrappers, build_addin

__all__ = ["add_wrappers", "build_addin", "install", "is_installed", "is_present", "uninstall"]
