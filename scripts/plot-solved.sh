#!/usr/bin/env bash
# Draws how many problems are solved within each time, as SVG. It reads the table that
# peers/compare.py prints: the name, our seconds, and the fastest peer's seconds or "no peer finishes".
#
# usage: plot-solved.sh <TABLE >PICTURE.svg
set -euo pipefail

lines=$(cat)
ours=$(awk '$3 == "s" && ($NF ~ /x$/ || $NF == "finishes") { print $2 }' <<<"$lines" | sort -g)
peers=$(awk '$3 == "s" && $5 == "s" { print $4 }' <<<"$lines" | sort -g)
total=$(awk '$3 == "s"' <<<"$lines" | wc -l)

awk -v ours="$ours" -v peers="$peers" -v total="$total" '
function x(seconds) { return 60 + 140 * (log(seconds < 0.001 ? 0.001 : seconds) / log(10) + 3) }
function y(count) { return 320 - 290 * count / total }
function label(left, top, anchor, colour, words) {
    printf "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\" fill=\"%s\">%s</text>\n", left, top, anchor, colour, words
}
function curve(list, colour, name, row,    times, count, solved) {
    count = split(list, times, "\n")
    printf "<path fill=\"none\" stroke-width=\"2\" stroke=\"%s\" d=\"M60 320", colour
    for (solved = 0; solved < count && times[solved + 1] <= 10; solved++) {
        printf "H%.1fV%.1f", x(times[solved + 1]), y(solved + 1)
    }
    print "H620\"/>"
    label(610, 280 + 20 * row, "end", colour, name ": " solved)
}
BEGIN {
    print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 650 370\" font-family=\"sans-serif\" font-size=\"13\">"
    print "<rect width=\"650\" height=\"370\" fill=\"white\"/>"
    for (seconds = 0.001; seconds < 11; seconds *= 10) {
        printf "<path stroke=\"#ddd\" d=\"M%.0f 30V320\"/>\n", x(seconds)
        label(x(seconds), 338, "middle", "black", seconds)
    }
    for (count = 0; count <= total; count += 25) {
        printf "<path stroke=\"#ddd\" d=\"M60 %.0fH620\"/>\n", y(count)
        label(52, y(count) + 4, "end", "black", count)
    }
    label(340, 360, "middle", "black", "seconds, on one thread")
    label(60, 18, "start", "black", "problems solved, of " total)
    curve(ours, "#0b62a4", "solver", 0)
    curve(peers, "#c2571a", "fastest peer", 1)
    print "</svg>"
}'
