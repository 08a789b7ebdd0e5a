title: Homework 3
note: Show your working, and give exact values.
systems:
  plant:
    A: [0 1; -2 -3]
    B: [0; 1]
    C: [3 1]
problems:
  - title: Transition matrix
    task: expm
    system: plant
    method: laplace
  - title: Transfer function
    name: tf
    task: transfer_function
    system: plant
  - title: Diagonal form
    task: realize
    G: tf.G
    form: diagonal
  - title: Range of the gain
    name: gain
    task: routh
    p: s^3 + 3s^2 + 2s + K
