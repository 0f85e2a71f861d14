"""The experiments that judge a preset. docs/proof.md has the rules that they follow.

tester      one plugin under control, which is left as it was found
state       did the preset take effect?
values      are its values right?
listening   does it sound the same? `spectrum` measures that for plugins that cannot null
survey      what is known of a pair's sound, and which presets to hear
judge       gathers the evidence on a candidate
verdict     whether it is written, and with which proof
"""
