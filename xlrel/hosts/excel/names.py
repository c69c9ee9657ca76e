"""Argument names that VBA accepts."""

from xlrel.functions.registry import CellFunction

# VBA's reserved identifiers ([MS-VBAL] 3.3.5.2), the one that xlwings reserves, and those that a wrapper itself uses.
_RESERVED = frozenset(
    """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl
    cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare defbool
    defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents
    double each else elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub
    goto if imp implements in input inputb int integer is lbound len lenb let like lineinput lock long longlong longptr
    loop lset me mod new next not nothing null on open option optional or paramarray preserve print private pset public
    put raiseevent redim rem resume return rset scale seek select set sgn shared single spc static stop string sub tab
    then to true type typeof ubound unlock until variant wend while with withevents write xor
    caller
    activeworkbook application err thisworkbook xlpy xlrelcall
    """.split()  # noqa: SIM905 (a list would take a line a word)
)


def argument_names(function: CellFunction) -> list[str]:
    """The function's argument names, changed only where VBA, which ignores case, would refuse them."""
    taken = {function.name.lower(), *_RESERVED}
    names = []
    for argument in function.arguments:
        name = argument.name.strip("_")
        if not name.isascii():
            name = "value"
        while name.lower() in taken:
            name += "_arg"
        taken.add(name.lower())
        names.append(name)
    return names
