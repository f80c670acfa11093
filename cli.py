"""Runs cjkpost from a checkout: `python cli.py ocr page.png`."""

from postproc.commands.main import main

if __name__ == "__main__":
    main()
