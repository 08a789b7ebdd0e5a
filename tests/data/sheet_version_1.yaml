# Stays as it is: every later release must read it.
version: 1
title: Übung 3 – 100% & more_\ <b> #1
note: “Hand in” by Friday
systems:
  plant:
    A: [0 1; -2 -3]
    B: [0 1]'
    C: [3, 1]
problems:
  - title: Problem 1: transition matrix
    task: expm
    system: plant
    method: laplace
  - name: first
    task: transfer_function
    system: plant
  - task: realize
    G: first.G
    form: diagonal
  - task: jordan
    A: [0.1 1
        0   0.1]
    real: no
  - title: Gain
    task: routh
    p: s^3 + 3s^2 + 2s + K
    answer: 0 < K < 6        # checked, not solved
  - task: routh
    p: [1, 2, 3]
    work:
      - s^2: 1 3
      - s^1: 2
      - rhp = 0
