# Has the program write its shell completions, and the man page's options and examples, into the current folder.
# Needs VERSION, and PROGRAM: the command that runs it, as a list.
function(generate part variable)
    execute_process(COMMAND ${PROGRAM} --generate ${part} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX REPLACE "\n$" "" text "${text}")
    set(${variable} "${text}" PARENT_SCOPE)
endfunction()

generate(man-options options)
generate(man-examples examples)
configure_file(${CMAKE_CURRENT_LIST_DIR}/sluice.1.in sluice.1 @ONLY)
generate(bash script)
file(WRITE completions/sluice "${script}\n")
generate(zsh script)
file(WRITE completions/_sluice "${script}\n")
