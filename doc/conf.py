"""Sphinx settings: sphinx-build -W doc build/manual."""

project: str = "streaming-proxy"
author: str = "The streaming-proxy maintainers"
html_show_copyright: bool = False
highlight_language: str = "none"
