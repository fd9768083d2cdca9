/* The benchmark's loops as one would write them in scalar C. Planes have no padding. */

#include <math.h>
#include <stdint.h>

static inline int clamp(int i, int size) { return i < 0 ? 0 : i >= size ? size - 1 : i; }

void escape_time(const float *restrict in, float *restrict out, int width, int height) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            float cr = (float)x / width * 3 - 2.1f, ci = (float)y / height * 2 - 1, zr = 0, zi = 0;
            int n = 0;
            do {
                float t = zr * zr - zi * zi + cr;
                zi = 2 * zr * zi + ci;
                zr = t;
                n++;
            } while (zr * zr + zi * zi < 4 && n < 64);
            out[y * width + x] = n / 64.0f * in[y * width + x];
        }
}

void bilateral_7x7(const float *restrict in, float *restrict out, int width, int height) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            float centre = in[y * width + x], sum = 0, norm = 0;
            for (int j = -3; j <= 3; j++) {
                const float *row = in + clamp(y + j, height) * width;
                for (int i = -3; i <= 3; i++) {
                    float p = row[clamp(x + i, width)], weight = expf((p - centre) * (p - centre) * -200);
                    sum += weight * p;
                    norm += weight;
                }
            }
            out[y * width + x] = sum / norm;
        }
}

void run_length(const float *restrict in, float *restrict out, int width, int height) {
    for (int y = 0; y < height; y++, in += width, out += width)
        for (int x = 0; x < width; x++) {
            int n = 1;
            while (n < 32 && fabsf(in[x + n < width ? x + n : width - 1] - in[x]) < 0.05f) n++;
            out[x] = n / 32.0f;
        }
}

/* SingleExpr's bins are floats. */
void float_histogram(const uint8_t *restrict in, float *restrict bins, int width, int height) {
    for (int i = 0; i < 256; i++) bins[i] = 0;
    for (int i = 0; i < width * height; i++) bins[in[i]] += 1;
}

/* In C one would choose integers, which are quicker to add. */
void integer_histogram(const uint8_t *restrict in, uint32_t *restrict bins, int width, int height) {
    for (int i = 0; i < 256; i++) bins[i] = 0;
    for (int i = 0; i < width * height; i++) bins[in[i]]++;
}
