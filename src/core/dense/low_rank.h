/* For cross approximation and recompression, by LAPACK: A* A = R* R, A = T A[rows, :], and A ≈ Q Q* A. */
#pragma once

#include "core/dense/block.h"

/* Pivoted Cholesky on the upper triangle of gram = a* a, which it destroys. The first *count of `order` are
 * columns of a that each lie more than `distance` outside the span of those before. */
AifmmStatus gram_independent_columns(Block gram, double distance, int64_t *order, int64_t *count);

/* Overwrites the upper triangle of gram = a* a by R, with R* R = gram + shift diag(gram), and clears the
 * lower. Then a R⁻¹ has a norm of 1 or less, however dependent the columns of a are. */
AifmmStatus gram_triangle(Block gram, double shift);

/* Picks a.columns rows by partial pivoting and sets a = a a[rows, :]⁻¹, whose entries are about 1 or less. */
AifmmStatus interpolate_from_rows(Block a, int64_t *rows);

/* A new orthonormal basis that holds each column of the square a to within the threshold. Destroys a. */
AifmmStatus column_space(Block a, double threshold, Block *basis);
