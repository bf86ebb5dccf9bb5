#!/bin/sh
# Refills data/ from Debian's texlive-base, texlive-latex-base and texlive-fonts-recommended.
set -eu
export LC_ALL=C
fonts=/usr/share/texlive/texmf-dist/fonts
docs=/usr/share/doc/texlive-doc
[ -d "$fonts/type1/hoekwater" ] || { echo "gather.sh: install the packages named at the top of this file" >&2; exit 1; }

cd "$(dirname "$0")/data"
rm -rf tfm type1 map licenses
mkdir tfm type1 map licenses

cp "$fonts"/type1/public/amsfonts/*/*.pfb "$fonts"/type1/hoekwater/manfnt-font/*.pfb \
    "$fonts"/type1/hoekwater/mflogo-font/*.pfb type1

# Each line is: TeX's name for the font, its PostScript name, <its outline file.
cat "$fonts"/map/dvips/amsfonts/*.map "$fonts"/map/dvips/manfnt-font/*.map "$fonts"/map/dvips/mflogo-font/*.map |
    awk 'NF && !/^%/ { print $1, $2, $3 }' | sort > map/quoin.map

# AMS-TeX loads `dummy`, which has no characters and so no outlines.
for name in $(cut -d' ' -f1 map/quoin.map) dummy; do
    cp "$(find "$fonts/tfm/public" -name "$name.tfm")" tfm
done

zcat "$docs/fonts/amsfonts/OFL.txt.gz" > licenses/OFL.txt
zcat "$docs/latex/base/lppl.txt.gz" > licenses/LPPL.txt
cp "$docs/fonts/latex-fonts/legal.txt" licenses/latex-fonts.txt
sed -n '/^(2) The Computer Modern fonts/,/`----/p' /usr/share/doc/texlive-base/copyright > licenses/Knuth.txt
