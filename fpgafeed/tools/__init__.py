"""The work behind the commands that test, replay and explain a feed.

It and its folders may import anything but `cli`.
"""
