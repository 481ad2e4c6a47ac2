"""What a Cython file of the engine defines, imports and uses, by Cython's own parser."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from Cython.Compiler import ExprNodes, Nodes
from Cython.Compiler.TreeFragment import parse_from_strings
from Cython.Compiler.Visitor import TreeVisitor

# A file cannot cimport from the module that includes it, so it says this in a comment.
TAKEN = re.compile(r"^# from (\w+): (.*)$", re.MULTILINE)


class Names(NamedTuple):
    defined: set[str]  # at the top level
    imported: set[str]
    used: set[str]  # apart from a function's own variables
    taken: dict[str, str]  # a name, and the file that the comment gives for it


def declared(node):
    while not isinstance(node, Nodes.CNameDeclaratorNode):
        node = node.base
    return node.name


class Reader(TreeVisitor):
    def __init__(self):
        super().__init__()
        self.defined, self.imported, self.used, self.arguments = set(), set(), set(), set()

    def visit_Node(self, node):
        self.visitchildren(node)

    def visit_NameNode(self, node):
        self.used.add(node.name)

    def visit_CSimpleBaseTypeNode(self, node):
        self.used.add(node.module_path[0] if node.module_path else node.name)

    def visit_TemplatedTypeNode(self, node):
        self.visitchildren(node)
        self.visit(node.base_type_node)

    def visit_TypecastNode(self, node):
        self.visitchildren(node)
        self.visit(node.base_type)

    visit_SizeofTypeNode = visit_TypecastNode

    def visit_FusedTypeNode(self, node):
        self.defined.add(node.name)
        for each in node.types:
            self.visit(each)

    def visit_CVarDefNode(self, node):
        self.defined.update(map(declared, node.declarators))
        self.visitchildren(node)

    def visit_CTypeDefNode(self, node):
        self.defined.add(declared(node.declarator))
        self.visitchildren(node)

    def visit_CArgDeclNode(self, node):
        self.arguments.add(declared(node.declarator))
        self.visitchildren(node)

    def visit_CEnumDefNode(self, node):
        self.defined.update([node.name, *(item.name for item in node.items)])
        self.visitchildren(node)

    def visit_SingleAssignmentNode(self, node):
        if isinstance(node.lhs, ExprNodes.NameNode):
            is_import = isinstance(node.rhs, ExprNodes.ImportNode)
            (self.imported if is_import else self.defined).add(node.lhs.name)
        self.visit(node.rhs)
        if not isinstance(node.lhs, ExprNodes.NameNode):
            self.visit(node.lhs)

    def visit_FromCImportStatNode(self, node):
        self.imported.update(alias or name for _, name, alias in node.imported_names)

    def visit_CImportStatNode(self, node):
        self.imported.add(node.as_name or node.module_name)

    def visit_scope(self, node, name):
        inner = Reader()
        inner.visitchildren(node)
        for decorator in getattr(node, "decorators", None) or ():
            inner.visit(decorator)
        is_function = isinstance(node, Nodes.FuncDefNode)  # a class's members need `self`
        self.used |= inner.used - (inner.defined | inner.arguments if is_function else set())
        self.defined.add(name)

    def visit_CFuncDefNode(self, node):
        self.visit_scope(node, declared(node.declarator))

    def visit_CClassDefNode(self, node):
        self.visit_scope(node, node.class_name)
        if node.bases:
            self.visit(node.bases)

    def visit_DefNode(self, node):
        self.visit_scope(node, node.name)

    visit_PyClassDefNode = visit_CStructOrUnionDefNode = visit_CppClassNode = visit_DefNode


@cache
def names_of(path: Path) -> Names:
    text, reader = path.read_text("utf-8"), Reader()
    code = re.sub(r"^include .*$", "", text, flags=re.MULTILINE)
    level = "module_pxd" if path.suffix == ".pxd" else None
    reader.visit(parse_from_strings(path.stem, code, level=level))
    taken = {name: file for file, names in TAKEN.findall(text) for name in names.split(", ")}
    return Names(reader.defined - {None}, reader.imported, reader.used, taken)


def files_of(module: Path) -> list[Path]:
    """All that is compiled into a module."""
    files = [path for path in (module, module.with_suffix(".pxd")) if path.exists()]
    for path in files[:]:
        included = re.findall(r'^include "(.*)"', path.read_text("utf-8"), re.MULTILINE)
        files += [(path.parent / name).resolve() for name in included]
    return files
