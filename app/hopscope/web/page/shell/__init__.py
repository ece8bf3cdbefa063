"""The frame of the page: navigation, map, progress and the pool of workers."""
