"""Installs Hopscope into .venv, builds the site and serves it. Arguments go to `hopscope serve`."""

import sys

from environment import hand_over, set_up

if __name__ == "__main__":
    set_up()
    hand_over("-m", "hopscope", "serve", *sys.argv[1:])
