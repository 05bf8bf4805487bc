; A short form of plug-in-dct2net-batch, with arguments by position. docs/scripting.md is its manual.

(define (script-fu-dct2net-batch input output . given)
  (let ((defaults '(95 "" 1 1 0)))
    (apply (lambda (quality profile luma chroma grain . named)
             (unless (<= 1 quality 100) (error "The quality must be from 1 to 100."))
             (apply plug-in-dct2net-batch #:run-mode RUN-NONINTERACTIVE
                    #:input-folder input #:output-folder output
                    #:quality (inexact->exact (round quality)) #:noise-profile profile
                    #:luma-strength luma #:chroma-strength chroma #:grain grain named))
           (append given (list-tail defaults (min (length given) (length defaults)))))))

(script-fu-register-procedure
 "script-fu-dct2net-batch"
 ""
 "Denoise the pictures of one folder into another"
 "The DCT2net for GIMP authors"
 "2026"
 SF-DIRNAME    "Folder of originals" ""
 SF-DIRNAME    "Folder for the results" ""
 SF-ADJUSTMENT "JPEG quality" (list 95 1 100 1 5 0 SF-SPINNER)
 SF-STRING     "Noise profile" ""
 SF-ADJUSTMENT "Luminance strength" (list 1 0 3 0.05 0.5 2 SF-SPINNER)
 SF-ADJUSTMENT "Colour strength" (list 1 0 3 0.05 0.5 2 SF-SPINNER)
 SF-ADJUSTMENT "Grain" (list 0 0 1 0.05 0.1 2 SF-SPINNER))
