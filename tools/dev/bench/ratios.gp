# SPDX-License-Identifier: GPL-2.0
set terminal svg size 1100,640 font "sans,12" background "white"
set output "ratios.svg"
set datafile separator "\t"
set title "wirenic's speed as a multiple of the other side's" noenhanced
stats "ratios.dat" using 2 nooutput
set xrange [0:STATS_max * 1.15]
set yrange [*:*] reverse
set offsets 0, 0, 0.7, 0.7
set ytics noenhanced scale 0
set grid xtics
set key center right
set arrow from 1, graph 0 to 1, graph 1 nohead dashtype 2
plot "ratios.dat" using ($2 / 2):0:($2 / 2):(0.35):ytic(1) with boxxyerror \
		fill solid noborder linecolor "#7fb2dd" title "measured", \
	"" using 3:0 with points pointtype 13 linecolor "#b22222" title "target", \
	"" using 2:0:(sprintf("%.2f", $2)) with labels left offset 1, 0 notitle
