"""This package helps users to learn the subject and the program, with lessons, examples and help pages.

A lesson is a list of steps, each with a text and perhaps a goal; the tour is a lesson too. Goals are tested
against *facts*: named values that describe the design and what the learner has done. Start with `guide.py`.
"""
