# Wrote the files beside it. Every later version must resume them.
circulation: {model: windkessel-3}
solver: {kernels: tape}
time: {end: 900, method: bdf2, step: 25}
output: {every: 100}
