# Whether the command being typed is among the arguments. With no command, it is the window.
function __quoin_is
    set -l command (commandline -opc)[2]
    contains -- "$command" build watch lsp boxes show tex pdflatex pdftex xelatex xetex; or set command window
    # These have the flags of tex, and those of pdf or xe.
    contains -- $command pdflatex pdftex; and contains -- pdf $argv; and return
    contains -- $command xelatex xetex; and contains -- xe $argv; and return
    contains -- $command pdflatex pdftex xelatex xetex; and set command tex
    contains -- $command $argv
end

set -l formats 'tex latex etex amstex'

complete -c quoin -n __fish_is_first_arg -a build -d 'Typeset or convert a file once'
complete -c quoin -n __fish_is_first_arg -a watch -d 'Build again at each save'
complete -c quoin -n __fish_is_first_arg -a lsp -d 'Serve an editor as its language server'
complete -c quoin -n __fish_is_first_arg -a boxes -d "Print a page's box tree"
complete -c quoin -n __fish_is_first_arg -a show -d 'Bring a place into view in the running window'
complete -c quoin -n __fish_is_first_arg -a tex -d 'Stand in for the tex command'
complete -c quoin -n __fish_is_first_arg -a pdflatex -d 'Stand in for the pdflatex command'
complete -c quoin -n __fish_is_first_arg -a pdftex -d 'Stand in for the pdftex command'
complete -c quoin -n __fish_is_first_arg -a xelatex -d 'Stand in for the xelatex command'
complete -c quoin -n __fish_is_first_arg -a xetex -d 'Stand in for the xetex command'

complete -c quoin -n 'not __quoin_is tex' -s h -l help -d 'List the commands and options'
complete -c quoin -n 'not __quoin_is tex boxes' -s V -l version -d 'Show the version'
complete -c quoin -n 'not __quoin_is tex show' -l program -xa 'pdflatex xelatex latex pdftex xetex tex' -d 'What to typeset as'
complete -c quoin -n 'not __quoin_is tex show' -l format -xa $formats -d 'The format'
complete -c quoin -n 'not __quoin_is tex show' -l paper -d 'The paper, unless the document sets it' \
    -xa 'letter legal executive tabloid a3 a4 a5 a6 b4 b5'
complete -c quoin -n 'not __quoin_is tex show' -l shell-escape -d 'Let the document run commands'
complete -c quoin -n '__quoin_is window watch lsp' -l poll -d 'Look for saves at intervals'
complete -c quoin -n '__quoin_is window lsp' -l editor -xa '(__fish_complete_command)' -d 'What Ctrl-click runs'
complete -c quoin -n '__quoin_is build watch lsp' -s o -l output -r -d 'The file to write'
complete -c quoin -n '__quoin_is build watch' -l pages -x -d 'The pages to write, such as 1,4-6'
complete -c quoin -n '__quoin_is build watch' -l dpi -x -d 'The resolution of PNG files'
complete -c quoin -n '__quoin_is build watch boxes' -l json -d 'Print JSON'
complete -c quoin -n '__quoin_is build' -l remedies -d 'Try the costly remedies too, and report findings'
complete -c quoin -n '__quoin_is build' -l timeout -x -d 'Give up after this many seconds'
complete -c quoin -n '__quoin_is lsp' -l no-window -d 'Open no window'
complete -c quoin -n '__quoin_is lsp' -l stdio -d 'Has no effect'
complete -c quoin -n '__quoin_is boxes' -l page -x -d 'The page'

complete -c quoin -n '__quoin_is tex' -o ini -d 'Be IniTeX'
complete -c quoin -n '__quoin_is tex' -o fmt -xa $formats -d 'The format'
complete -c quoin -n '__quoin_is tex' -o etex -d "Turn on e-TeX's primitives"
complete -c quoin -n '__quoin_is tex' -o progname -xa $formats -d "Use this program's paths and format"
complete -c quoin -n '__quoin_is tex' -o jobname -x -d 'The name of the output files'
complete -c quoin -n '__quoin_is tex' -o interaction -d 'When to stop and ask' \
    -xa 'batchmode nonstopmode scrollmode errorstopmode'
complete -c quoin -n '__quoin_is tex' -o output-directory -xa '(__fish_complete_directories)' -d 'Where to write files'
complete -c quoin -n '__quoin_is tex' -o halt-on-error -d 'Stop at the first error'
complete -c quoin -n '__quoin_is tex' -o file-line-error -d 'Begin errors with the file and line'
complete -c quoin -n '__quoin_is tex' -o no-file-line-error -d "Begin errors in TeX's way"
complete -c quoin -n '__quoin_is tex' -o parse-first-line -d 'Take the format from the first line'
complete -c quoin -n '__quoin_is tex' -o no-parse-first-line -d 'Ignore a format in the first line'
complete -c quoin -n '__quoin_is tex' -o 8bit -d 'Print characters above 127 as they are'
complete -c quoin -n '__quoin_is tex' -o translate-file -xa cp227.tcx -d 'The character table'
complete -c quoin -n '__quoin_is tex' -o recorder -d 'List the files read and written'
complete -c quoin -n '__quoin_is tex' -o no-shell-escape -d 'Tell the document to run no commands'
complete -c quoin -n '__quoin_is tex' -o help -d 'List the flags'
complete -c quoin -n '__quoin_is tex' -o version -d 'Show the version'

complete -c quoin -n '__quoin_is pdf xe' -o synctex -xa 1 -d 'Write SyncTeX data for other viewers'
complete -c quoin -n '__quoin_is pdf' -o draftmode -d 'Write no PDF file'
complete -c quoin -n '__quoin_is pdf' -o output-format -xa 'pdf dvi' -d 'The kind of output'
complete -c quoin -n '__quoin_is pdf xe' -o shell-restricted -d 'Tell the document that it may run a few commands'
complete -c quoin -n '__quoin_is pdf xe' -o shell-escape -d 'Accepted, but no command is run'
complete -c quoin -n '__quoin_is xe' -o no-pdf -d 'Write an XDV file'
